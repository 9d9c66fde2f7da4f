// Donate Texture where too little is left to compare a donor with.
#pragma once

#include <span>
#include <vector>

#include "common/image/patch.h"
#include "common/image/picture.h"

namespace strata {

// The flat part of the selection, repaired, and with the paint's own colours given back down to a
// Gaussian of `sigma`. `amplitude` is the donors' usual fine detail, by fine_amplitude(). Throws
// NothingToDrawFrom.
Patch textured_paint(const Picture& target, std::span<const NamedPicture> donors, float sigma,
                     float amplitude, const Context& context);

// The mean size of the finest detail around each pixel.
Plane fine_amplitude(const Plane& brightness, const Context& context);

}  // namespace strata
