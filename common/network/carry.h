// Carries a texture that was found in a reduced picture up to full size, octave by octave.
#pragma once

#include <functional>

#include "common/image/picture.h"

namespace strata {

// A tile with its margin. At the picture's border a network sees the picture end, as in training.
inline Rect seen_for(const Rect& tile, int margin, int grain, const Rect& bounds) {
  const auto whole = [grain](const Rect& rect) {
    return Rect{rect.x, rect.y, round_up(rect.width, grain), round_up(rect.height, grain)};
  };
  return whole(surroundings(tile, {margin, grain}, whole(bounds)));
}

// The texture of `picture`, from that of `half`, which is the picture halved.
Image carry_up(const Image& picture, const Image& half, const Image& half_texture,
               const Context& context);

// The same for `area` of a picture, which is read tile by tile.
Image carry_up_in(const Picture& picture, const Rect& area, const Image& half,
                  const Image& half_texture, const Context& context);

using CarryUp = decltype(&carry_up);

// What carried_texture() needs around a region, besides what finding the texture does.
Reach carry_reach(int octaves);

// Gives the texture in `wanted` of the picture after all its halvings.
using FindTexture =
    std::function<Image(const Image& reduced, const Rect& wanted, const Context& context)>;

// The texture in `wanted`, whose corner lies on the reach's grid. `cost` is the time that `find`
// takes for a pixel over the time of carrying one up, for the progress bar.
Image carried_texture(const Image& picture, const Rect& wanted, int octaves,
                      const FindTexture& find, double cost, CarryUp step, const Context& context);

// The same by carry_up(), for `wanted` in `seen` of a picture that is never held at full size.
Image carried_texture(const Picture& picture, const Rect& seen, const Rect& wanted, int octaves,
                      const FindTexture& find, double cost, const Context& context);

}  // namespace strata
