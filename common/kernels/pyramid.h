// Carries a texture that was found in a reduced picture up to full size, octave by octave.
#pragma once

#include <functional>

#include "common/image/picture.h"

namespace strata {

// One octave's step.
struct Carrier {
  Reach reach;
  // The texture of `picture`, from that of `half`, which is the picture halved.
  std::function<Image(const Image& picture, const Image& half, const Image& half_texture,
                      const Context& context)>
      step;
};

// What so many steps of this reach need around a region.
inline Reach pyramid_reach(const Reach& step, int octaves) {
  return {((1 << octaves) - 1) * step.margin, step.grid << octaves};
}

// Gives the texture in `wanted` of the picture after all its halvings.
using FindTexture =
    std::function<Image(const Image& reduced, const Rect& wanted, const Context& context)>;

// Of the time for so many octaves, the share of all but the last. `cost` is the time that finding
// takes for a pixel, over the time of carrying one up.
double share_below(int octaves, double cost);

// The texture in `wanted`, whose corner lies on the pyramid's grid.
Image carried_texture(const Image& picture, const Rect& wanted, int octaves,
                      const FindTexture& find, double cost, const Carrier& carrier,
                      const Context& context);

}  // namespace strata
