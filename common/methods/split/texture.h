// The method of Split Texture. One network finds the texture, octave by octave, up to a copy of the
// picture about as large as a screen shows it. A far smaller one carries that up to full size.
#pragma once

#include "common/image/picture.h"

namespace strata {

// With no settings, any surface loses what is finer than this, and one that repeats also what is
// coarser. It does not depend on the pixels, so neither a selection nor a brush stroke moves it.
float automatic_size(const Rect& bounds);

struct SplitOptions {
  float size = 0;      // In pixels.
  float strength = 0;  // From 0 to 1.
  // Whether each surface is judged at its own scale, with the size as the least.
  bool own_scales = false;
  int64_t pixels = 0;  // Of the whole picture.
};

// The margin is where the networks' view has faded.
Reach split_reach(const SplitOptions& options);

// How far around it a change of the picture shows in the texture.
int split_influence(const SplitOptions& options);

// The texture in `wanted`, whose corner lies on the reach's grid.
Image split_texture(const Picture& picture, const Rect& wanted, const SplitOptions& options,
                    const Context& context);

}  // namespace strata
