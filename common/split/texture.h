// The method of Split Texture. One network finds the texture in a copy of the picture about as
// large as a screen shows it, and a far smaller one carries that up to full size, octave by octave.
#pragma once

#include "common/split/features.h"
#include "common/split/refinement.h"

namespace strata {

// All that one look of the method can have of its own. A released one never changes.
struct SplitTuning {
  const Network& (*finder)();
  const Network& (*refiner)();
  // The automatic size goes into the side of a square of the picture's area this often. Larger
  // things, such as cobbles seen from close by, read as shapes.
  float sizes_across;
  // A small picture is not shown small, so its texture is no finer than a larger one's.
  float least_automatic_pixels;
  // A size is that of a usual element, and real texture has larger ones too.
  float limit_per_size;
};

inline constexpr SplitTuning kFirstSplit{.finder = Network::installed<kFinder>,
                                         .refiner = Network::installed<kRefiner>,
                                         .sizes_across = 37,
                                         .least_automatic_pixels = 14,
                                         .limit_per_size = 1.2F};

// The size of texture that a person sees in a picture with these bounds, when it is fitted to a
// screen. It does not depend on the pixels, so neither a selection nor a brush stroke moves it.
float automatic_size(const SplitTuning& tuning, const Rect& bounds);

struct SplitOptions {
  const SplitTuning& tuning;
  float size = 0;      // In pixels.
  float strength = 0;  // From 0 to 1.
};

// The margin is where the networks' view has faded.
Reach split_reach(const SplitOptions& options);

// How far around it a change of the picture shows in the texture. What is farther is under a code.
int split_influence(const SplitOptions& options);

// The texture in `wanted`, whose corner lies on the reach's grid.
Image split_texture(const Picture& picture, const Rect& wanted, const SplitOptions& options,
                    const Context& context);

}  // namespace strata
