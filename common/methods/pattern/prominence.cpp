#include "common/methods/pattern/prominence.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/image/pointwise.h"

namespace strata {
namespace {

// The photo's power is a low quantile of samples that lie this far apart. A drifting peak is
// narrower than the few of them that would outvote the rest.
constexpr int kFloorOctaves = 3;
constexpr int kFloorStepBins = 1 << kFloorOctaves;
constexpr int kFloorReachSteps = 2;
constexpr int kFloorRank = 9;  // Of 25.
constexpr float kMeanOverFloor = 1.2F;
// A straight edge makes a ray from frequency 0, which is no peak. So a bin is also compared with
// those this far along its ray, if it is high enough for that to matter.
constexpr std::array kRayBins{-15, -10, -6, 6, 10, 15, 20};
constexpr float kRayMattersFrom = 1.45F;
// That of a thousandth of an 8-bit code a pixel, so that a flat tile has no peaks of rounding.
constexpr float kLeastPowerPerPixel = 1e-11F;

constexpr int kSpokes = 23;

template <class Values>
float ranked(Values& values, size_t rank) {
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

void order_pairs(float* __restrict lower, float* __restrict higher, int count) {
  for (int i = 0; i < count; ++i) {
    const float a = lower[i], b = higher[i];
    lower[i] = std::min(a, b);
    higher[i] = std::max(a, b);
  }
}

// For a place that is not negative. Unlike lround(), this is no call.
int nearest_bin(float place) { return static_cast<int>(2 * place + 1) / 2; }

// How far from the plane's first value the bins lie that are `step` farther out than these.
void places_along_rays(std::span<const int> columns, const float* radii, int v, float step,
                       const Plane& plane, int* __restrict places) {
  const int side = plane.height(), stride = static_cast<int>(plane.stride());
  // Near frequency 0 there is no room on the inner side.
  const float other_step = 2 - step;
  for (size_t i = 0; i < columns.size(); ++i) {
    const float scale = (radii[i] + (radii[i] + step < 3 ? other_step : step)) / radii[i];
    const Prominence::Bin bin = Prominence::bin_of(side, nearest_bin(columns[i] * scale),
                                                   nearest_bin(v * scale + side) - side);
    places[i] = bin.row * stride + bin.column;
  }
}

}  // namespace

void pad_spectrum(const Plane& plane, int margin, Plane& padded) {
  const int side = plane.height(), width = plane.width();
  padded.reshape(width + 2 * margin, side + 2 * margin);
  for (int y = -margin; y < side + margin; ++y) {
    const float *own = plane.row((y + side) % side), *opposite = plane.row((2 * side - y) % side);
    float* row = padded.row(y + margin) + margin;
    std::copy_n(own, width, row);
    for (int i = 1; i <= margin; ++i) {
      row[-i] = opposite[i];
      row[width - 1 + i] = opposite[width - 1 - i];
    }
  }
}

Prominence::Prominence(int side, float blur)
    : side_(side), blur_(blur), radius_(side / 2 + 1, side) {
  for (int y = 0; y < side; ++y) {
    for (int u = 0, v = y - side / 2; u < radius_.width(); ++u)
      radius_.at(u, y) = std::sqrt(static_cast<float>(u * u + v * v));
  }
  for (int ring = 0; ring < side * 3 / 4 + 2; ++ring) {
    const auto along = [&](float part) {
      return std::clamp<int>(std::lround(ring * part), -side / 2, side / 2);
    };
    for (int i = 0; i < kSpokes; ++i) {
      const float angle = 3.1415927F * (i + 0.3F * (ring % 3)) / kSpokes;
      spokes_.emplace_back(along(std::cos(angle)), along(std::sin(angle)));
    }
  }
}

template <class Chosen>
void Prominence::compare_along_rays(Chosen chosen) {
  std::vector<int> columns(radius_.width());
  for (int y = 0; y < side_; ++y) {
    int count = 0;
    for (int u = 0; u < radius_.width(); ++u) {
      columns[count] = u;
      count += chosen(u, y) ? 1 : 0;
    }
    if (count > 0) compare_along_rays(y, std::span(columns).first(count));
  }
}

void Prominence::measure(std::span<const RealGrid> spectra, float rough) {
  rough_ = std::max(rough, kRayMattersFrom);
  const int width = radius_.width();
  raw_.reshape(width, side_);
  raw_.fill(kLeastPowerPerPixel * side_ * side_);
  for (const RealGrid& spectrum : spectra) {
    for (int y = 0; y < side_; ++y) {
      const float* parts = spectrum.values((y + side_ / 2) % side_);
      float* sum = raw_.row(y);
      for (int u = 0; u < width; ++u)
        sum[u] += parts[2 * u] * parts[2 * u] + parts[2 * u + 1] * parts[2 * u + 1];
    }
  }
  pad_spectrum(raw_, blur_.margin(), white_);
  blur_.apply(white_.view(), power_);
  whiten();
  find_floor();
  transform_into(
      ratio_, Context(),
      [](float white, float floor) { return white / (kMeanOverFloor * std::max(floor, 0.05F)); },
      white_, ratio_);
  compare_along_rays([this](int u, int y) { return ratio_.at(u, y) > rough_; });
}

void Prominence::correct(const Plane& matters) {
  compare_along_rays([&](int u, int y) {
    const float ratio = ratio_.at(u, y);
    return matters.at(u, y) > 0 && ratio > kRayMattersFrom && ratio <= rough_;
  });
}

// Divides by the median of each ring, since a photo's power falls steeply with frequency.
void Prominence::whiten() {
  constexpr int kNearRings = 5;
  const int rings = static_cast<int>(spokes_.size()) / kSpokes;
  std::vector<float> medians(rings), inverses(rings);
  for (int ring = 0; ring < rings; ++ring) {
    std::array<float, kSpokes> values;
    for (int i = 0; i < kSpokes; ++i) {
      const auto [u, v] = spokes_[ring * kSpokes + i];
      values[i] = at(power_, u, v);
    }
    medians[ring] = ranked(values, kSpokes / 2);
  }
  for (int ring = 0; ring < rings; ++ring) {
    const int reach = std::min({kNearRings, ring, rings - 1 - ring});
    std::vector<float> near(medians.begin() + ring - reach, medians.begin() + ring + reach + 1);
    inverses[ring] = 1 / ranked(near, reach);
  }
  white_.reshape(power_.width(), side_);
  for (int y = 0; y < side_; ++y) {
    const float *power = power_.row(y), *radius = radius_.row(y);
    float* white = white_.row(y);
    for (int u = 0; u < power_.width(); ++u) white[u] = power[u] * inverses[nearest_bin(radius[u])];
  }
}

// Leaves the floor in ratio_.
void Prominence::find_floor() {
  // Two more steps all round, for the enlargement.
  constexpr int kBorder = 2, kAcross = 2 * kFloorReachSteps + 1;
  Plane samples(divide_up(white_.width(), kFloorStepBins) + 2 * (kBorder + kFloorReachSteps),
                divide_up(side_, kFloorStepBins) + 2 * (kBorder + kFloorReachSteps));
  for (int y = 0; y < samples.height(); ++y) {
    for (int x = 0; x < samples.width(); ++x) {
      const int u = (x - kBorder - kFloorReachSteps) * kFloorStepBins + kFloorStepBins / 2;
      const int v =
          (y - kBorder - kFloorReachSteps) * kFloorStepBins + kFloorStepBins / 2 - side_ / 2;
      samples.at(x, y) = std::sqrt(std::sqrt(at(white_, u - 2, v - 2) * at(white_, u + 1, v - 2)) *
                                   std::sqrt(at(white_, u - 2, v + 1) * at(white_, u + 1, v + 1)));
    }
  }
  Plane floors(samples.width() - 2 * kFloorReachSteps, samples.height() - 2 * kFloorReachSteps);
  // A row of them at a time. Each sample sinks into the lowest so far, which are kept in order.
  Plane lowest(floors.width(), kFloorRank + 1), sinking(floors.width(), 1);
  for (int y = 0; y < floors.height(); ++y) {
    lowest.fill(INFINITY);
    for (int i = 0; i < kAcross * kAcross; ++i) {
      std::copy_n(&samples.at(i % kAcross, y + i / kAcross), floors.width(), sinking.row(0));
      wide_loops([&] {
        for (int rank = 0; rank <= std::min(i, kFloorRank); ++rank)
          order_pairs(lowest.row(rank), sinking.row(0), floors.width());
      });
    }
    std::copy_n(lowest.row(kFloorRank), floors.width(), floors.row(y));
  }
  doubler_.enlarge(gaussian_blur(floors, 0.7F, Context()), kFloorOctaves,
                   white_.bounds().moved(kBorder * kFloorStepBins, kBorder * kFloorStepBins),
                   ratio_);
}

void Prominence::compare_along_rays(int y, std::span<const int> columns) {
  constexpr int kSamples = kRayBins.size();
  const int count = static_cast<int>(columns.size()), v = y - side_ / 2;
  rays_.reshape(radius_.width(), kSamples + 1);
  places_.resize(count);
  float* radii = rays_.row(kSamples);
  for (int i = 0; i < count; ++i) radii[i] = std::max(1.0F, radius_.at(columns[i], y));
  wide_loops([&] {
    for (int sample = 0; sample < kSamples; ++sample) {
      places_along_rays(columns, radii, v, kRayBins[sample], white_, places_.data());
      const float* white = white_.row(0);
      std::ranges::transform(places_, rays_.row(sample), [white](int at) { return white[at]; });
    }
    // So many passes of a bubble sort bring the median to its place.
    for (int pass = 0; pass <= kSamples / 2; ++pass) {
      for (int i = 0; i + 1 + pass < kSamples; ++i)
        order_pairs(rays_.row(i), rays_.row(i + 1), count);
    }
  });
  for (int i = 0; i < count; ++i) {
    const float over_ray = white_.at(columns[i], y) / (kMeanOverFloor * rays_.at(i, kSamples / 2));
    float& ratio = ratio_.at(columns[i], y);
    ratio = std::min(ratio, std::max(kRayMattersFrom, over_ray));
  }
}

}  // namespace strata
