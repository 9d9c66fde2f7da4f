#include "tools/train/shared/lattice.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"

namespace strata::train {
namespace {

constexpr float kTurn = 2 * std::numbers::pi_v<float>;
constexpr std::array kGrains{0.0F, 0.5F, 0.8F, 1.3F, 2.1F, 3.4F, 5.5F};

std::vector<Plane> noise_sheets() {
  constexpr int kSheetSide = 1200;
  lab::Random random(1);
  std::vector<Plane> sheets;
  for (const float grain : kGrains) {
    Plane sheet = lab::draw(kSheetSide, kSheetSide, [&](int, int) { return random.normal(); });
    if (grain > 0) sheet = gaussian_blur(sheet, grain, Context());
    const auto gain = static_cast<float>(1 / lab::deviation(sheet));
    sheets.push_back(transform(
        Context(), [gain](float value) { return gain * value; }, sheet));
  }
  return sheets;
}

}  // namespace

Plane grain_noise(int side, float grain, lab::Random& random) {
  static const std::vector<Plane> sheets = noise_sheets();
  const Plane& sheet = sheets[std::ranges::min_element(
                                  kGrains, {}, [=](float one) { return std::abs(one - grain); }) -
                              kGrains.begin()];
  return crop(sheet, {random.between(0, sheet.width() - side),
                      random.between(0, sheet.height() - side), side, side});
}

Plane slow_noise(int side, float span, lab::Random& random) {
  // Waves in random directions. Each is a sum of two products of a row and a column.
  constexpr int kWaves = 4;
  Plane sum(side, side, 0);
  std::vector<float> cosines(side), sines(side);
  for (int wave = 0; wave < kWaves; ++wave) {
    const float frequency = kTurn / (span * random.scale(0.6F, 1.8F));
    const float angle = random.uniform(0, kTurn), phase = random.uniform(0, kTurn);
    for (int x = 0; x < side; ++x) {
      cosines[x] = std::cos(frequency * std::cos(angle) * x + phase) * std::sqrt(2.0F / kWaves);
      sines[x] = std::sin(frequency * std::cos(angle) * x + phase) * std::sqrt(2.0F / kWaves);
    }
    for (int y = 0; y < side; ++y) {
      const float turn = frequency * std::sin(angle) * y, a = std::cos(turn), b = std::sin(turn);
      for (int x = 0; x < side; ++x) sum.row(y)[x] += a * cosines[x] - b * sines[x];
    }
  }
  return sum;
}

Warp::Warp(int side, float bend, float span, float perspective, lab::Random& random)
    : x(slow_noise(side, span, random)), y(slow_noise(side, span, random)) {
  const float angle = random.uniform(0, kTurn), middle = side / 2.0F;
  const float across = perspective * std::cos(angle) / side,
              down = perspective * std::sin(angle) / side;
  for (int j = 0; j < side; ++j) {
    float *xs = x.row(j), *ys = y.row(j);
    for (int i = 0; i < side; ++i) {
      const float scale = 1 / (1 + across * (i - middle) + down * (j - middle));
      xs[i] = bend * xs[i] + scale * (i - middle);
      ys[i] = bend * ys[i] + scale * (j - middle);
    }
  }
}

Cell::Cell(const std::function<float(float u, float v)>& value) {
  for (int y = 0; y < kSide; ++y) {
    for (int x = 0; x < kSide; ++x)
      values_.push_back(value((x + 0.5F) / kSide - 0.5F, (y + 0.5F) / kSide - 0.5F));
  }
}

Cell& Cell::equalise() {
  std::vector<int> order(values_.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [this](int index) { return values_[index]; });
  for (size_t rank = 0; rank < order.size(); ++rank)
    values_[order[rank]] = (rank + 0.5F) / (kSide * kSide);
  return *this;
}

Cell& Cell::normalise() {
  const float mean = std::reduce(values_.begin(), values_.end()) / (kSide * kSide);
  for (float& value : values_) value -= mean;
  const float power = std::inner_product(values_.begin(), values_.end(), values_.begin(), 1e-9F);
  for (float& value : values_) value *= kSide / std::sqrt(power);
  return *this;
}

Lattice::Lattice(float period, float degrees, lab::Random& random, float between, float aspect) {
  // Keeps places positive, so that a cast rounds them down.
  constexpr float kOriginPeriods = 1024;
  const float first = degrees * kTurn / 360, second = (degrees + between) * kTurn / 360;
  ux = std::cos(first) / period;
  uy = std::sin(first) / period;
  u0 = kOriginPeriods + random.uniform();
  vx = std::cos(second) / (period * aspect);
  vy = std::sin(second) / (period * aspect);
  v0 = kOriginPeriods + random.uniform();
}

Plane Lattice::draw(const Cell& cell, const Warp& warp) const {
  return transform(
      Context(),
      [&cell, own = *this](float x, float y) { return cell.at(own.u(x, y), own.v(x, y)); }, warp.x,
      warp.y);
}

float some_direction(lab::Random& random) {
  if (random.chance(0.4F)) return random.uniform(0, 360);
  return 90.0F * random.between(0, 3) + (random.chance(0.4F) ? 0 : 1.5F * random.normal());
}

Cell random_cell(lab::Random& random) {
  struct Harmonic {
    int across, down;
    float strength, phase;
  };
  const float rich = random.scale(0.05F, 0.7F);
  std::vector<Harmonic> harmonics;
  for (const auto& [across, down] : {std::pair{1, 0},
                                     {0, 1},
                                     {1, 1},
                                     {1, -1},
                                     {2, 0},
                                     {0, 2},
                                     {2, 1},
                                     {1, 2},
                                     {2, 2},
                                     {3, 0},
                                     {0, 3}}) {
    const float usual = std::pow(rich, across + std::abs(down) - 1.0F);
    harmonics.push_back({across, down, usual * random.scale(0.4F, 1.6F), random.uniform(0, kTurn)});
  }
  Cell cell([&](float u, float v) {
    float sum = 0;
    for (const Harmonic& one : harmonics)
      sum += one.strength * std::cos(kTurn * (one.across * u + one.down * v) + one.phase);
    return sum;
  });
  if (random.chance(0.5F)) return cell.normalise();
  // Bumps or pits on an even ground.
  const float skew = random.uniform(-1, 1);
  cell.normalise();
  return Cell([&](float u, float v) { return std::exp(skew * cell.at(u + 1, v + 1)); }).normalise();
}

}  // namespace strata::train
