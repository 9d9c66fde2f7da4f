// How far each frequency of a tile stands above what a photo alone would have there.
#pragma once

#include <span>
#include <utility>
#include <vector>

#include "common/image/plane.h"
#include "common/kernels/fft.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"

namespace strata {

// The planes hold the half of a spectrum that a RealGrid does, with frequency 0 down in the middle.
// An object holds scratch memory for one thread.
class Prominence {
 public:
  // Power is averaged over a Gaussian of `blur` bins.
  Prominence(int side, float blur);

  // From the sum of these spectra's powers. A ratio of up to `rough` may come out too high, which
  // saves much time. correct() then mends those that matter.
  void measure(std::span<const RealGrid> spectra, float rough = 0);
  void correct(const Plane& matters);

  const Plane& power() const { return power_; }
  // The power over the photo's: about 1, but for a pattern's peaks.
  const Plane& ratio() const { return ratio_; }
  // Each bin's distance from frequency 0.
  const Plane& radius() const { return radius_; }

  struct Bin {
    int column, row;
  };
  // For any frequency, in cycles per side. The side is a power of two.
  static Bin bin_of(int side, int u, int v) {
    const int half = side / 2, last = side - 1, across = ((u + half) & last) - half;
    const int sign = across < 0 ? -1 : 1;
    return {sign * across, (half + sign * v) & last};
  }
  static float at(const Plane& plane, int u, int v) {
    const Bin bin = bin_of(plane.height(), u, v);
    return plane.at(bin.column, bin.row);
  }

 private:
  void whiten();
  void find_floor();
  // Those bins for which chosen(u, y) is true, a row at a time.
  template <class Chosen>
  void compare_along_rays(Chosen chosen);
  void compare_along_rays(int y, std::span<const int> columns);

  int side_;
  GaussianFilter blur_;
  Doubler doubler_;
  float rough_ = 0;
  std::vector<std::pair<int, int>> spokes_;  // Ring by ring, the bins that give its median.
  std::vector<int> places_;
  Plane radius_, raw_, power_, white_, ratio_, rays_;
};

// `plane` with a margin of the frequencies beyond its borders.
void pad_spectrum(const Plane& plane, int margin, Plane& padded);

}  // namespace strata
