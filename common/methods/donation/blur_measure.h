// How much finer a donor is than the area that it should restore. Their contents differ, but only a
// blur makes a spectrum plunge, so the measure goes by where the target's does.
#pragma once

#include <cmath>
#include <vector>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

struct MeasuredBlur {
  // The Gaussian blur that makes the donor's spectrum most like the target's; infinite if that is
  // flat.
  float sigma = 1.5F;
  float contrast = 1;       // What the donor must then be multiplied by.
  float misfit = INFINITY;  // What still differs; infinite if an area is too small to tell.
  bool flat = false;        // The target has nothing left at all.
  float noise = 0;          // The deviation of the target's.
};

// Only pixels inside each coverage count.
class BlurMeasure {
 public:
  BlurMeasure(const Plane& target, const Plane& coverage, const Context& context);

  MeasuredBlur against(const Plane& donor, const Plane& coverage, const Context& context) const;

 private:
  int side_;
  std::vector<double> powers_;  // For each whole number of cycles across a window of that side.
};

}  // namespace strata
