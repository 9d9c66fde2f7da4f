// The separation surface: steps 4 and 5 of section IV-B, on the cells of the local spectra.
#pragma once

#include <optional>

#include "common/methods/varying/local_spectra.h"
#include "common/methods/varying/regression.h"

namespace strata {

struct FitOptions {
  SurfaceKind kind = SurfaceKind::kPlane;
  double stiffness = 0;  // The regression kernel's σ, as a share of the longer side.
  // The component indices between which the texture is looked for. Without the second, what is as
  // large as a shape counts for less.
  double finest = 0;
  std::optional<double> coarsest;
};

struct ScaleFit {
  Plane surface;  // The component index at which the texture peaks.
  Plane trust;    // From 0 to 1: how plainly the cell has a texture that peaks there.
  float lowest = 0;
  float highest = 0;
  float end = 0;  // So many steps after its peak, the texture has died away.
  bool found = false;
};

// `coverage` says how much each cell counts.
ScaleFit fit_scale(const LocalSpectra& spectra, const Plane& coverage, const FitOptions& options,
                   const Context& context);

}  // namespace strata
