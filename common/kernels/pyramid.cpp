#include "common/kernels/pyramid.h"

#include "common/kernels/octave.h"

namespace strata {

double share_below(int octaves, double cost) {
  // Each octave has a quarter of the pixels.
  const double before = 1.0 / 3 + (cost - 4.0 / 3) / (1 << 2 * octaves);
  return before / (1 + before);
}

Image carried_texture(const Image& picture, const Rect& wanted, int octaves,
                      const FindTexture& find, double cost, const Carrier& carrier,
                      const Context& context) {
  if (octaves == 0) return find(picture, wanted, context);

  const double below = share_below(octaves, cost);
  const Rect around = surroundings(wanted, carrier.reach, picture.bounds());
  Image half = halve(picture, context.quiet());
  const Image half_texture = carried_texture(half, around.reduced(1), octaves - 1, find, cost,
                                             carrier, context.part(0, below));
  half = crop_down(std::move(half), around.reduced(1), context);
  const Image part = around == picture.bounds() ? Image() : crop(picture, around, context.quiet());
  return crop_down(
      carrier.step(part.empty() ? picture : part, half, half_texture, context.part(below, 1)),
      wanted.within(around), context);
}

}  // namespace strata
