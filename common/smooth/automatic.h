// The method of Split Texture. One network finds the texture in a copy of the picture about as
// large as a screen shows it, and a far smaller one carries that up to full size, octave by octave.
#pragma once

#include "common/image/picture.h"
#include "common/network/network.h"

namespace strata {

// The size of texture that a person sees in a picture with these bounds, when it is fitted to a
// screen. It does not depend on the pixels, so neither a selection nor a brush stroke moves it.
float automatic_size(const Rect& bounds);

struct AutomaticOptions {
  float size = 0;      // In pixels.
  float strength = 0;  // From 0 to 1.
};

// The margin is where the networks' view has faded.
Reach automatic_reach(const AutomaticOptions& options);

// How far around it a change of the picture shows in the texture. What is farther is under a code.
int automatic_influence(float size);

// The texture in `wanted`, whose corner lies on the reach's grid.
Image automatic_texture(const Picture& picture, const Rect& wanted, const AutomaticOptions& options,
                        const Context& context);

}  // namespace strata
