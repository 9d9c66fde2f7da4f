#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// The texture of `picture`, from that of `half`, which is the picture halved. The structure is that
// of half size, and of the detail that halving dropped it gets only what sharpens its own edges.
// The refiner would also give back the outlines of large pebbles, which the flow has decided
// against.
Image carry_edges_up(const Image& picture, const Image& half, const Image& half_texture,
                     const Context& context);

}  // namespace strata
