// From what the spotter says of each spot to what counts for the picture.
#pragma once

#include "common/image/plane.h"

namespace strata::legacy {

// Planes of spots, all 0 outside the patches that count. They are empty if there is none.
struct Patches {
  Plane inside;
  Plane dots;  // Of each patch, from 1 for dots or pixels to −1 for a texture or banding.
};

// `logits` are the spotter's two.
Patches sure_patches(const Image& logits);

}  // namespace strata::legacy
