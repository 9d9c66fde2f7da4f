#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// CIE L*u*v* over 100, taking the values as sRGB. A grey image gives L* alone.
Image to_luv(const Image& image, const Context& context);

}  // namespace strata
