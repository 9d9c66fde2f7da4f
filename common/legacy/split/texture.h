// Revision 1 of Live Texture. One network finds the texture in a reduced copy of the picture, a
// step takes the halos out of that, and the refiner carries it up to full size.
#pragma once

#include "common/methods/split/texture.h"
#include "common/network/network.h"

namespace strata::legacy {

inline constexpr NetworkKind kFirstRefiner{"texture-refiner.bin", 16, 16, 0, Products::kFloat};

// As those in common/methods/split/texture.h.
float automatic_size(const Rect& bounds);
Reach split_reach(const SplitOptions& options);
int split_influence(const SplitOptions& options);
Image split_texture(const Picture& picture, const Rect& wanted, const SplitOptions& options,
                    const Context& context);

}  // namespace strata::legacy
