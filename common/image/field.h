#pragma once

#include "common/image/plane.h"

namespace strata {

// A plane inside a frame of zeros, with an even number of rows and of vectors, so that a solver's
// stencils need no border case.
class Field {
 public:
  Field() = default;
  Field(int width, int height)
      : plane_(round_up(width, 2 * kMaxLanes) + kMaxLanes, round_up(height, 2) + 2, 0) {}

  float* row(int y) { return plane_.row(y + 1); }
  const float* row(int y) const { return plane_.row(y + 1); }
  ptrdiff_t stride() const { return plane_.stride(); }

 private:
  Plane plane_;
};

}  // namespace strata
