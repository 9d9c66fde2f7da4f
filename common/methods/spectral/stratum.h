// Steps 6 and 7 of section IV-B: the texture that lies under a surface. Times are component indices
// here, which is to say logarithms.
#pragma once

#include <span>

#include "common/methods/spectral/low_passes.h"

namespace strata {

// Step 3: for each pixel, where within a range of indices |φ| peaks, and how high.
class TimeMap {
 public:
  TimeMap(int first, int last) : first_(first), last_(last) {}

  int last() const { return last_; }
  // Takes the low-passes from index 0 to last().
  void add(int index, std::span<const View> low_pass, const Context& context);

  Plane time;
  Plane peak;

 private:
  int first_;
  int last_;
  Components components_;
  Plane before_;  // The last component's magnitude.
};

// The image less its components from `below` steps under the surface to `above` steps over it. A
// fixed number of steps is a band that widens with t. If `map` is given, it is filled in.
Image remove_stratum(LowPasses& source, const Plane& surface, float below, float above,
                     TimeMap* map, const Context& context);

// The last index that the flow of so many pixels reaches in about a second. Later ones are taken
// from a halved copy, in which they come kStepsPerOctave earlier.
int affordable_index(const Rect& bounds);

// All the components up to the index that `roof` has at each pixel.
Image texture_under(const Image& picture, const Plane& roof, const FlowOptions& options,
                    const Context& context);

}  // namespace strata
