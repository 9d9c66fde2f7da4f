// Keeps straight outlines out of the texture of strata:adjust.
#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata::legacy {

inline constexpr int kOutlineReach = 48;

// Along a long straight edge of the structure, texture averages out. What does not is a part of the
// edge, and would show as a halo at a high gain; this takes it out of `texture`.
void remove_outlines(const Image& image, Image& texture, const Context& context);

// Takes up to one 8-bit code of local mean out of `texture`, so that a gain shifts no tone.
void remove_tone(Image& texture, const Context& context);

}  // namespace strata::legacy
