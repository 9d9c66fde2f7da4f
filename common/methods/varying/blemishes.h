// Mends what the flow itself puts into a structure.
#pragma once

#include "common/methods/varying/strangeness.h"

namespace strata {

// The flow turns shading into flat steps. This smooths those that are far fainter than the texture,
// for under it nobody could have seen them.
void soften_steps(const Image& picture, const Strangeness& strangeness, Image& texture,
                  const Context& context);

// The flow spreads some of a thing's colour into the structure around it. This takes it out again,
// by giving the texture there a mean of 0.
void remove_glow(const Plane& share, const Strangeness& strangeness, Image& texture,
                 const Context& context);

}  // namespace strata
