// Generated textures, for training and for measuring.
#pragma once

#include <span>

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::lab {

struct TextureKind {
  const char* name;
  // Kept out of all training and tuning, to show how the methods do on what they have not met.
  bool held_out;
  Plane (*paint)(int width, int height, float size, Random& random);
};

std::span<const TextureKind> texture_kinds();

// A texture whose elements are about `size` pixels across, with mean 0 and deviation 1.
Plane make_texture(const TextureKind& kind, int width, int height, float size, Random& random);

// Takes away what is much coarser than `size`, and scales to deviation 1.
Plane normalise_texture(const Plane& plane, float size);

}  // namespace strata::lab
