#pragma once

#include "common/methods/varying/scale_fit.h"

namespace strata {

// An RGB square with the picture in it, dimmed where it has none of the texture, and under rings
// that are as large, one to another, as the fitted scale.
Image draw_scale(const Image& picture, const ScaleFit& fit, int cell_side, int side,
                 const Context& context);

}  // namespace strata
