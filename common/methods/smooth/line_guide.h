#pragma once

#include "common/methods/smooth/line_shift.h"

namespace strata {

// G of line shift's Eq. 6, from L* and the edge confidence. It takes O(k) steps a pixel.
Plane line_guide(const Plane& lightness, const Plane& edges, const LineShiftOptions& options,
                 const Context& context);

}  // namespace strata
