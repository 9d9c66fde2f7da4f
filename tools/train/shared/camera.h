// What lies between a scene and the file that a user opens.
#pragma once

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

// A lens's softness and a camera's sharpening act on both, so that an outline keeps its own halo.
// Noise, JPEG and rounding to 8 bits spoil only the picture, and so count as texture. `harshness`,
// from 0 to 1, is how often each happens: a reduced photo shows little of them.
void photograph(Image& picture, Image& structure, float harshness, lab::Random& random);

}  // namespace strata::train
