// The first release's separation surface: steps 4 and 5 of section IV-B, fitted in log t.
#pragma once

#include <span>
#include <vector>

#include "common/methods/spectral/stratum.h"
#include "common/methods/varying/regression.h"

namespace strata::legacy {

// Step 4: one observation for each small cell, from its most salient pixels. The paper's
// percentiles are global, which keeps only the high-contrast side of a picture; these are local.
std::vector<Observation> observe(const TimeMap& map, const Plane& weights, int left, int top);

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

}  // namespace strata::legacy
