// Calms the skin's blotches, and scales its pores.
#pragma once

#include <vector>

#include "common/image/patch.h"
#include "common/methods/skin/complexion.h"

namespace strata {

struct EvenOptions {
  float evenness = 0;  // From 0 to 1.
  float pores = 1;     // A gain.
};

// Patches that cover the skin in `region`, with the skin as their share.
std::vector<Patch> even_out(const Picture& picture, const Complexion& complexion,
                            const EvenOptions& options, const Rect& region, const Context& context);

}  // namespace strata
