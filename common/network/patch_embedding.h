// The first step of a vision transformer: from a picture to tokens that know their places.
#pragma once

#include "common/network/transformer_block.h"

namespace strata {

// Patches of `side` pixels, one for each `stride` and centred on its first pixel if they overlap.
// The picture has values from 0 to 1, which are standardised as those of ImageNet are. `places` is
// a square grid of tokens, which is enlarged to the patches' grid and added.
TokenGrid embed_patches(const Image& picture, int side, int stride, const Matrix& embedding,
                        const Plane& places, const Context& context);

}  // namespace strata
