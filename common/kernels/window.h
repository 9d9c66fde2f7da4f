// Sums, minima and maxima over every k×k window of a plane, in O(√k) steps a pixel.
#pragma once

#include "common/image/plane.h"

namespace strata {

// Each function writes one pixel for each window that lies wholly inside `in`, so `out` becomes
// k − 1 pixels narrower and shorter. A result does not depend on where its window lies in the
// plane, so tiles agree to the last bit. An object holds scratch memory for one thread.
class WindowFilter {
 public:
  void mean(const View& in, int k, Plane& out);
  void sum(const View& in, int k, Plane& out);
  void min(const View& in, int k, Plane& out);
  void max(const View& in, int k, Plane& out);

  // The minimum, and where it lies as the bits of the int32 dy · stride + dx, counted from the
  // window's corner. Of equal minima it takes the first in reading order.
  void arg_min(const View& in, int k, int stride, Plane& out, Plane& offsets);

  struct Scratch {
    Plane runs, run_offsets;
    Plane across, across_offsets;
    Plane lines;
  };

 private:
  Scratch scratch_;
};

}  // namespace strata
