// Measures a picture's noise, in the places that show nothing else.
#pragma once

#include <array>

#include "common/image/coarse_grid.h"
#include "common/image/picture.h"

namespace strata {

class NoiseLevel {
 public:
  // From squares all over the picture, whatever is selected. Revision 1 knows no film grain,
  // and has one level for all places.
  NoiseLevel(const Picture& picture, bool newest, const Context& context);

  // The deviation of the noise that a Gaussian blur of `finer` leaves and one of `coarser` takes.
  float between(float finer, float coarser) const;
  // How many times that there is at a tone from 0 to 1.
  float factor_at(float tone) const;
  // And how many times that again in `area` of the picture, halved `octaves` times.
  Plane factors_in(const Rect& area, int octaves) const;

  // Cameras smooth their noise, so it is measured in three rings of frequency, finest first. Each
  // is the deviation of a white noise that has as much there.
  using Rings = std::array<float, 3>;

 private:
  static constexpr int kTones = 4;

  Rings rings_{};
  float coarse_grain_ = 0;  // The same below the rings.
  std::array<float, kTones> factors_{1, 1, 1, 1};
  Plane local_factors_{1, 1, 1};
  Nodes nodes_;
};

}  // namespace strata
