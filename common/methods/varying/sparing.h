// Finds the things that lie among a texture, so that they can keep their own detail.
#pragma once

#include "common/methods/varying/strangeness.h"

namespace strata {

// How much of each pixel of `picture` belongs to the texture, from 0 to 1. What is stranger than
// `limit` over more than a few windows does not.
Plane share_of_texture(const Image& picture, const Strangeness& strangeness, float limit,
                       const Context& context);

}  // namespace strata
