// Light that changes a surface's tone and colour, and must not change what it is taken for.
#pragma once

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

// Darkens by the share, with the tint of a sky's light.
void cast_shadow(const Plane& share, Image& image, lab::Random& random);
// `surface` under the light that the photo has within the matte.
Image lit_as(const Image& photo, const Plane& matte, const Image& surface, lab::Random& random);
// A lamp on one side and a window on the other, or sun and sky.
void mix_light(Image& picture, lab::Random& random);

}  // namespace strata::train
