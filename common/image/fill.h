#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// Replaces what is unknown by a smooth continuation of what is known around it, so that a method
// can treat every pixel alike. `known` runs from 0 (replace) to 1 (keep). All pixels are finite.
void fill_unknown(Image& image, const Plane& known, const Context& context);

}  // namespace strata
