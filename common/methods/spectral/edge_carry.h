#pragma once

#include "common/image/picture.h"

namespace strata {

// What carry_edges_up() needs around a region. Stored live filters depend on the grid.
inline constexpr Reach kEdgeCarryReach{16, 8};

// The texture of `picture`, from that of `half`, which is the picture halved. The structure is that
// of half size, and of the detail that halving dropped it gets only what sharpens its own edges.
// Split's refiner would also give back the outlines of large pebbles, which the flow has decided
// against.
Image carry_edges_up(const Image& picture, const Image& half, const Image& half_texture,
                     const Context& context);

}  // namespace strata
