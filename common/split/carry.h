// Carries the finder's texture up to full size, with the refiner at each octave.
#pragma once

#include "common/kernels/pyramid.h"
#include "common/network/network.h"

namespace strata {

// What refined_texture() needs around a region, besides what finding the texture does.
Reach refining_reach(int octaves);

// As carried_texture(), for `wanted` in `seen` of a picture that is never held at full size.
Image refined_texture(const Network& refiner, const Picture& picture, const Rect& seen,
                      const Rect& wanted, int octaves, const FindTexture& find, double cost,
                      const Context& context);

}  // namespace strata
