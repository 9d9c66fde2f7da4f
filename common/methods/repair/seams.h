#pragma once

#include "common/methods/repair/search.h"

namespace strata {

// Writes the hole of `picture`, which is the canvas's. A mean of patches is blurred, so each pixel
// is copied from the best of them, and the steps between those pieces are spread out until they
// cannot be seen (Pérez, Gangnet and Blake 2003).
void join_pieces(const Filling& filling, Image& picture, const Context& context);

}  // namespace strata
