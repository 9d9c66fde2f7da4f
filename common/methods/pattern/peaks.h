// The peaks in the spectrum of one cell of a picture.
#pragma once

#include <cmath>
#include <vector>

#include "common/methods/pattern/prominence.h"
#include "common/methods/pattern/windows.h"

namespace strata {

// In pixels. A pattern of other periods is neither looked for nor touched.
struct PeriodRange {
  float shortest = 1;
  float longest = 64;
};

struct Peak {
  float u, v;        // In cycles per pixel; u is not negative.
  float prominence;  // Its power over the photo's.
  float amplitude;   // As a root mean square.
  // Only from a finder that measures it.
  float evenness;

  float frequency() const { return std::hypot(u, v); }
  // In cycles per pixel, to the other or to its opposite.
  float distance_to(const Peak& other) const {
    return std::min(std::hypot(u - other.u, v - other.v), std::hypot(u + other.u, v + other.v));
  }
  // The sine of the angle between their directions.
  float sine_to(const Peak& other) const {
    return std::abs(u * other.v - v * other.u) / (frequency() * other.frequency());
  }
};

// How much a frequency, in cycles per pixel, may be touched.
inline float within_range(float frequency, const PeriodRange& range) {
  return smooth_step(frequency * range.longest, 0.7F, 0.9F) *
         (1 - smooth_step(frequency * range.shortest, 1.05F, 1.3F));
}

// The lowest frequency among the strong ones of these peaks: the pattern's own, not a harmonic's.
// The strongest comes first.
float fundamental_of(const std::vector<Peak>& peaks);

// Whether there are peaks, and all of them are to be left alone.
bool lie_outside(const std::vector<Peak>& peaks, const PeriodRange& range);

// The part of a picture whose peaks stand for all of it, as near to the middle of `place` as the
// bounds allow.
Rect sample_around(const Rect& place, const Rect& bounds);
inline constexpr int kSampleSpectrumSide = 512;

// An object holds scratch memory for one thread.
class PeakFinder {
 public:
  explicit PeakFinder(int side);
  PeakFinder(PeakFinder&&) = default;
  virtual ~PeakFinder() = default;

  // `cell` has opponent colours, and at most the side. The most prominent come first.
  std::vector<Peak> find(const Image& cell, const PeriodRange& range);
  // Of the last cell.
  const Prominence& prominence() const { return prominence_; }
  Peak peak_at(int u, int v);

 protected:
  virtual float evenness_at(int /*u*/, int /*v*/) { return 0; }

  int side_;
  Rect cell_;
  std::vector<RealGrid> spectra_;

 private:
  float window_power_ = 1;
  Prominence prominence_;
};

// The bins within the range at which `ratio` passes `least` and is the highest around, as (u, v).
std::vector<std::pair<int, int>> summits(const Plane& ratio, float least, const PeriodRange& range);

}  // namespace strata
