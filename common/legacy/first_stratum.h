// The steps of strata:stratum, which is the first release's Isolate Varying Texture.
#pragma once

#include <vector>

#include "common/image/picture.h"
#include "common/legacy/surface.h"

namespace strata::legacy {

FlowOptions with_first_pacing(FlowOptions options);

// Steps 1 to 4. The times bound the texture's scale; 0 is automatic.
std::vector<Observation> observe_picture(const Picture& picture, FlowOptions options, double finest,
                                         double coarsest, const Context& context);

// Steps 6 and 7, for the `area` of the picture that `flow` has. The stratum reaches so many times
// below and above the surface.
Image remove_first_stratum(LowPasses& flow, const Surface& fitted, const Rect& area, double below,
                           double above, const Context& context);

}  // namespace strata::legacy
