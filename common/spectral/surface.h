// The separation surface: steps 3 to 5 of section IV-B. Times are component indices here, which
// is to say that everything is fitted in log t.
#pragma once

#include <span>
#include <vector>

#include "common/spectral/low_passes.h"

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

struct Observation {
  double x, y;
  double time;
  double weight;
};

// Step 4: one observation for each small cell, from its most salient pixels. The paper's
// percentiles are global, which keeps only the high-contrast side of a picture; these are local.
std::vector<Observation> observe(const TimeMap& map, const Plane& weights, int left, int top);

enum class SurfaceKind { kConstant, kPlane, kRegression };

// Step 5: a robust fit.
class Surface {
 public:
  // `reach` is the regression kernel's σ, as a share of the longer side of `domain`.
  Surface(std::span<const Observation> observations, const Rect& domain, SurfaceKind kind,
          double reach);

  // How far the observations usually lie from the surface, as a standard deviation.
  float scatter() const { return scatter_; }
  float at(float x, float y) const;
  Plane over(const Rect& area, const Context& context) const;

 private:
  Rect domain_;
  double spacing_;
  Plane nodes_;
  float lowest_ = 1;
  float highest_ = 1;
  float scatter_ = 0;
};

// Steps 6 and 7: the image less its components from `below` steps under the surface to `above`
// steps over it. A fixed number of steps is a band that widens with t. If `map` is given, it is
// filled in.
Image remove_stratum(LowPasses& source, const Plane& surface, float below, float above,
                     TimeMap* map, const Context& context);

}  // namespace strata
