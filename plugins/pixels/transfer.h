// Moves detail between a texture layer and what lies under it, so that their sum stays the same.
#pragma once

#include <span>

#include "common/image/plane.h"
#include "plugins/pixels/encoding.h"

namespace strata::host {

// Stored values, with the channels apart and the alpha last. That is 1 where a layer has none.
Image planes_of(const Pixels& pixels);
void store_planes(const Image& planes, Pixels& pixels);

// Takes about `wanted` out of what the texture adds, and adds just that to each of `below`: the
// structure, and then the paint on it. It takes
// less where one would be clipped, and nothing where `free` is 0 or the texture is half erased.
void transfer(const Image& wanted, const Plane& free, const Encoding& encoding, Image& texture,
              std::span<Image* const> below);

// What a texture layer adds.
Image added_by(const Image& texture);

}  // namespace strata::host
