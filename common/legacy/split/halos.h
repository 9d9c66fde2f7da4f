// Keeps outlines out of a texture.
#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata::legacy {

// Along an outline of the structure, straight or curved, texture averages out. What does not, at
// any distance from the outline, would show as a halo at a high gain; this takes it out of
// `texture`.
void remove_halos(const Image& picture, Image& texture, const Context& context);

}  // namespace strata::legacy
