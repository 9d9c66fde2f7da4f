#include "common/methods/split/noise.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "common/image/pointwise.h"
#include "common/kernels/fft.h"
#include "common/kernels/octave.h"

namespace strata {
namespace {

constexpr float kNoisePi = std::numbers::pi_v<float>;

constexpr int kMostSquares = 256;
constexpr int kSquarePixels = 48;
// Where each ring starts, in cycles per pixel. Below the last is the square's shading.
constexpr std::array kRingStarts{0.25F, 0.125F, 0.055F};
// A square shows only noise if its coarsest ring is at most this plus so many times its finest.
// Real surfaces have far more, and higher limits would take skin for noise.
constexpr float kMostSmoothedNoise = 0.009F;
constexpr float kMostCoarseOverFine = 2;
// More than this in the finest ring is grain that is meant to be seen, or sand.
constexpr float kMostNoise = 0.035F;
// Less is clipped or painted, and says nothing of the rest.
constexpr float kLeastNoise = 0.0004F;
// Of the squares that pass, the calmer ones are the more likely to hold no faint texture.
constexpr float kCalmShare = 0.35F;
// Noise does vary with the tone, but a tone that has more than this has a surface of its own.
constexpr float kMostToneFactor = 2;
// It also varies with the place, after sharpening or a lens correction. A square shows that, and no
// faint surface, if its coarsest ring has risen no more than so many times as far as its finest.
constexpr float kMostCoarseRise = 1.25F;
constexpr float kMostLocalFactor = 2.5F;
// A square counts for about a spacing around. Where none does, the factor 1 has this weight.
constexpr float kUsualNoiseWeight = 0.1F;

// Grain that is wider than a pixel differs from a surface in three ways. It is about as strong in
// all of the calm squares, between these quantiles. It is faint. And past its own size it gets no
// stronger, where a surface has ever larger mottles.
constexpr std::array kGrainQuantiles{0.06F, 0.3F};
constexpr float kMostGrainUnevenness = 1.5F;
constexpr float kMostGrain = 0.022F;
constexpr float kMostGrainRise = 1.45F;
constexpr int kGrainSquares = 24, kGrainOctaves = 2;

struct Square {
  float tone;
  NoiseLevel::Rings rings;
  Rect place;

  float amount() const { return rings[0] + rings[1] + rings[2]; }
};

float quantile_of(std::vector<float>& values, float share) {
  const auto at = values.begin() + static_cast<int>(share * static_cast<float>(values.size()));
  std::ranges::nth_element(values, at);
  return *at;
}

// A ring's median leaves out the peaks of a weave or a screen.
Square measure_square(const Image& image) {
  std::array<float, kSquarePixels> window;
  for (int i = 0; i < kSquarePixels; ++i)
    window[i] = 0.5F - 0.5F * std::cos(2 * kNoisePi * (i + 0.5F) / kSquarePixels);
  constexpr float kWindowPower = 0.375F * kSquarePixels * 0.375F * kSquarePixels;
  Square square{};
  Grid grid(kSquarePixels, kSquarePixels);
  for (const Plane& plane : image) {
    float mean = 0;
    for (int y = 0; y < kSquarePixels; ++y) {
      for (int x = 0; x < kSquarePixels; ++x)
        mean += plane.mirrored(x, y) / (kSquarePixels * kSquarePixels);
    }
    for (int y = 0; y < kSquarePixels; ++y) {
      for (int x = 0; x < kSquarePixels; ++x)
        grid.row(y)[x] = (plane.mirrored(x, y) - mean) * window[x] * window[y];
    }
    grid.forward();
    std::array<std::vector<float>, kRingStarts.size()> powers;
    for (int y = 0; y <= kSquarePixels / 2; ++y) {
      for (int x = 0; x < kSquarePixels; ++x) {
        const float u = Grid::frequency(x, kSquarePixels), v = Grid::frequency(y, kSquarePixels);
        const auto ring = std::ranges::count_if(
            kRingStarts, [&](float start) { return start * start > u * u + v * v; });
        if (ring < std::ssize(powers)) powers[ring].push_back(std::norm(grid.row(y)[x]));
      }
    }
    square.tone += mean / image.channels();
    // The median of a noise's power is ln 2 times its mean.
    for (size_t ring = 0; ring < powers.size(); ++ring)
      square.rings[ring] += quantile_of(powers[ring], 0.5F) /
                            (std::numbers::ln2_v<float> * kWindowPower * image.channels());
  }
  for (float& ring : square.rings) ring = std::sqrt(ring);
  return square;
}

int spacing_in(const Rect& bounds) {
  return std::max(kSquarePixels / 2, static_cast<int>(std::sqrt(bounds.area() / kMostSquares)));
}

std::vector<Square> all_squares(const Picture& picture, const Context& context) {
  const Rect bounds = picture.bounds();
  const int spacing = spacing_in(bounds);
  const auto count_along = [spacing](int side) {
    return std::clamp(side / spacing, 1, kMostSquares);
  };
  const int columns = count_along(bounds.width), rows = count_along(bounds.height);
  const auto start = [](int index, int count, int side) {
    return static_cast<int>((index + 0.5) / count * std::max(0, side - kSquarePixels));
  };
  std::vector<Square> squares(static_cast<size_t>(columns) * rows);
  context.for_each(columns * rows, [&](int index, int /*worker*/) {
    const Rect rect{bounds.x + start(index % columns, columns, bounds.width),
                    bounds.y + start(index / columns, rows, bounds.height), kSquarePixels,
                    kSquarePixels};
    squares[index] = measure_square(picture.read(rect.intersection(bounds), context.serial()));
    squares[index].place = rect;
  });
  std::erase_if(squares, [](const Square& square) { return square.amount() < 3 * kLeastNoise; });
  return squares;
}

// The three rings and what lies below them, or zeros.
std::array<float, 4> film_grain(const Picture& picture, std::vector<Square> squares,
                                const Context& context) {
  constexpr int kSide = kSquarePixels << kGrainOctaves;
  const Rect bounds = picture.bounds();
  std::ranges::stable_sort(squares, {}, &Square::amount);
  const auto count = static_cast<float>(squares.size());
  const int first = static_cast<int>(kGrainQuantiles[0] * count),
            span = static_cast<int>(kGrainQuantiles[1] * count) - first;
  if (span < 3 || std::min(bounds.width, bounds.height) < kSide ||
      squares[first + span].amount() > kMostGrainUnevenness * squares[first].amount())
    return {};
  std::array<std::vector<float>, 5> rings;
  for (std::vector<float>& ring : rings) ring.resize(std::min(span, kGrainSquares));
  const int taken = static_cast<int>(rings[0].size());
  context.for_each(taken, [&](int index, int /*worker*/) {
    const Square& own = squares[first + index * span / taken];
    const Rect around = own.place.grown((kSide - kSquarePixels) / 2);
    const Square wide = measure_square(
        read_reduced(picture,
                     {std::clamp(around.x, bounds.x, bounds.right() - kSide),
                      std::clamp(around.y, bounds.y, bounds.bottom() - kSide), kSide, kSide},
                     kGrainOctaves, context.serial()));
    for (int ring = 0; ring < 5; ++ring)
      rings[ring][index] = ring < 3 ? own.rings[ring] : wide.rings[ring - 2] * (1 << kGrainOctaves);
  });
  std::array<float, 4> grain;
  float variance = 0, outer = std::numbers::inv_sqrtpi_v<float>;
  for (int ring = 0; ring < 4; ++ring) {
    grain[ring] = quantile_of(rings[ring], 0.5F);
    const float inner = ring < 3 ? kRingStarts[ring] : 0;
    variance += grain[ring] * grain[ring] * kNoisePi * (outer * outer - inner * inner);
    outer = inner;
  }
  if (variance > kMostGrain * kMostGrain || quantile_of(rings[4], 0.5F) > kMostGrainRise * grain[3])
    return {};
  return grain;
}

// On a grid that starts at the corner of `bounds`.
Plane local_factors(const std::vector<Square>& squares, const NoiseLevel::Rings& usual,
                    const NoiseLevel& level, const Rect& bounds, const Nodes& nodes) {
  const auto node_at = [&](int place) { return static_cast<float>(place) / nodes.spacing; };
  Plane sums(static_cast<int>(node_at(bounds.width)) + 2,
             static_cast<int>(node_at(bounds.height)) + 2, kUsualNoiseWeight);
  Plane weights = sums.copy();
  for (const Square& square : squares) {
    const float factor = std::max(
        1.0F, square.amount() / (Square{0, usual}.amount() * level.factor_at(square.tone)));
    if (factor > kMostLocalFactor ||
        square.rings[2] * usual[0] > kMostCoarseRise * square.rings[0] * usual[2])
      continue;
    const float u = node_at(square.place.x - bounds.x + kSquarePixels / 2),
                v = node_at(square.place.y - bounds.y + kSquarePixels / 2);
    const Rect near =
        Rect{static_cast<int>(u), static_cast<int>(v), 2, 2}.grown(3).intersection(sums.bounds());
    for (int y = near.y; y < near.bottom(); ++y) {
      for (int x = near.x; x < near.right(); ++x) {
        const float weight = std::exp(-((x - u) * (x - u) + (y - v) * (y - v)) / 2);
        sums.at(x, y) += weight * factor;
        weights.at(x, y) += weight;
      }
    }
  }
  return transform(Context(), std::divides(), sums, weights);
}

}  // namespace

NoiseLevel::NoiseLevel(const Picture& picture, bool newest, const Context& context) {
  const std::vector<Square> all = all_squares(picture, context);
  std::vector<Square> squares = all;
  if (const auto grain =
          newest ? film_grain(picture, squares, context.quiet()) : std::array<float, 4>();
      grain[3] > 0) {
    std::copy_n(grain.begin(), rings_.size(), rings_.begin());
    coarse_grain_ = grain[3];
    std::erase_if(squares, [most = kMostToneFactor * Square{0, rings_}.amount()](
                               const Square& square) { return square.amount() > most; });
  } else {
    std::erase_if(squares, [](const Square& square) {
      const Rings& rings = square.rings;
      return rings[0] > kMostNoise ||
             rings[2] > kMostSmoothedNoise + kMostCoarseOverFine * rings[0];
    });
  }
  if (squares.empty()) return;
  std::vector<float> values;
  for (size_t ring = 0; coarse_grain_ == 0 && ring < rings_.size(); ++ring) {
    values.clear();
    for (const Square& square : squares) values.push_back(square.rings[ring]);
    rings_[ring] = quantile_of(values, kCalmShare);
  }
  for (int tone = 0; tone < kTones; ++tone) {
    values.clear();
    for (const Square& square : squares) {
      if (std::abs(square.tone * kTones - 0.5F - tone) < 1) values.push_back(square.amount());
    }
    if (values.size() < 3) continue;
    factors_[tone] =
        std::clamp(quantile_of(values, kCalmShare) / (Square{0, rings_}.amount() + kLeastNoise),
                   1 / kMostToneFactor, kMostToneFactor);
  }
  if (!newest) return;
  const Rect bounds = picture.bounds();
  nodes_ = {static_cast<float>(bounds.x), static_cast<float>(bounds.y),
            static_cast<float>(spacing_in(bounds))};
  local_factors_ = local_factors(all, rings_, *this, bounds, nodes_);
}

Plane NoiseLevel::factors_in(const Rect& area, int octaves) const {
  const auto places = [octaves](int first, int length) {
    Places all(divide_up(length, 1 << octaves));
    for (int i = 0; i < std::ssize(all); ++i)
      all[i] = static_cast<float>(first + ((2 * i + 1) << octaves >> 1));
    return all;
  };
  return sample_grid(local_factors_, nodes_, places(area.x, area.width),
                     places(area.y, area.height));
}

float NoiseLevel::between(float finer, float coarser) const {
  constexpr int kSteps = 400;
  // A disc of this radius has the area of all frequencies.
  constexpr float kHighestFrequency = std::numbers::inv_sqrtpi_v<float>;
  float variance = 0;
  for (int step = 0; step < kSteps; ++step) {
    const float frequency = kHighestFrequency * (step + 0.5F) / kSteps;
    const auto left_by = [=](float sigma) {
      return std::exp(-2 * std::pow(kNoisePi * sigma * frequency, 2.0F));
    };
    const float ring = coarse_grain_ > 0 && frequency < kRingStarts[2]
                           ? coarse_grain_
                           : rings_[frequency > kRingStarts[0]   ? 0
                                    : frequency > kRingStarts[1] ? 1
                                                                 : 2];
    variance += std::pow(ring * (left_by(finer) - left_by(coarser)), 2.0F) * 2 * kNoisePi *
                frequency * kHighestFrequency / kSteps;
  }
  return std::sqrt(variance);
}

float NoiseLevel::factor_at(float tone) const {
  const float place = std::clamp(tone * kTones - 0.5F, 0.0F, kTones - 1.0F);
  const int below = std::min(static_cast<int>(place), kTones - 2);
  return factors_[below] + (place - below) * (factors_[below + 1] - factors_[below]);
}

}  // namespace strata
