#include "common/network/carry.h"

#include <algorithm>
#include <vector>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/network/refinement.h"

namespace strata {
namespace {

// Tiles bound the memory, and their margins are what the network needs to see around a pixel.
constexpr int kRefinerTilePixels = 320;
constexpr int kRefinerMarginPixels = 16;

// The refiner does not know the size, and at each octave would hand some of the coarser texture
// back to the structure. So it has the last word only on what is about as fine as the half-size
// pixels.
void hold_to(const Image& half_texture, Image& texture, const Context& context) {
  // Of the half size. With less, a fine line that it gives back would be only a faint outline.
  constexpr float kFreeBlurPixels = 1.5F;
  std::vector<Doubler> doublers(context.threads());
  std::vector<Plane> changes(context.threads());
  for (int c = 0; c < texture.channels(); ++c) {
    Plane lost = halve(texture[c], context);
    transform_into(lost, context, std::minus(), half_texture[c], lost);
    lost = gaussian_blur(lost, kFreeBlurPixels, context);
    for_tiles(texture.bounds(), kRefinerTilePixels, context, [&](const Rect& tile, int worker) {
      doublers[worker].enlarge(lost, 1, tile, changes[worker]);
      for (int y = 0; y < tile.height; ++y) {
        float* row = texture[c].row(tile.y + y) + tile.x;
        std::transform(row, row + tile.width, changes[worker].row(y), row, std::plus());
      }
    });
  }
}

}  // namespace

Image carry_up(const Image& picture, const Image& half, const Image& half_texture,
               const Context& context) {
  const Network& refiner = Network::installed<kRefiner>();
  Image texture = image_like(picture);
  std::vector<Refinement> refinements(context.threads());
  std::vector<std::vector<Tensor>> scratch(context.threads());
  for_tiles(picture.bounds(), kRefinerTilePixels, context, [&](const Rect& tile, int worker) {
    std::vector<Tensor>& tensors = scratch[worker];
    tensors.resize(std::max<size_t>(1, tensors.size()));
    refinements[worker].encode(
        picture, half, half_texture,
        seen_for(tile, kRefinerMarginPixels, kRefinerGrain, picture.bounds()), tensors[0]);
    refiner.run(tensors, context.serial());
    refinements[worker].decode(tensors.back(), tile, texture);
  });
  hold_to(half_texture, texture, context.quiet());
  return texture;
}

Reach carry_reach(int octaves) {
  return {((1 << octaves) - 1) * kRefinerMarginPixels, kRefinerGrain << octaves};
}

Image carried_texture(const Image& picture, const Rect& wanted, int octaves,
                      const FindTexture& find, double cost, CarryUp step, const Context& context) {
  if (octaves == 0) return find(picture, wanted, context);

  // Each octave has a quarter of the pixels.
  const double before = 1.0 / 3 + (cost - 4.0 / 3) / (1 << 2 * octaves);
  const double below = before / (1 + before);
  const Rect around = surroundings(wanted, {kRefinerMarginPixels, kRefinerGrain}, picture.bounds());
  Image half = halve(picture, context.quiet());
  const Image half_texture = carried_texture(half, around.reduced(1), octaves - 1, find, cost, step,
                                             context.part(0, below));
  half = crop_down(std::move(half), around.reduced(1), context);
  const Image part = around == picture.bounds() ? Image() : crop(picture, around, context.quiet());
  return crop_down(step(part.empty() ? picture : part, half, half_texture, context.part(below, 1)),
                   wanted.within(around), context);
}

}  // namespace strata
