#pragma once

#include "common/methods/select/texture_mask.h"

namespace strata {

// The width in pixels of the largest elements that repeat all over the masked surface, such as its
// bricks or pebbles. 0 for a surface that is smooth at the scale of the matcher's cells.
float element_size(const Picture& picture, const TextureMask& mask, const Context& context);

}  // namespace strata
