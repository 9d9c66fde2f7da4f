#include "common/methods/split/carry.h"

#include <algorithm>
#include <vector>

#include "common/kernels/octave.h"
#include "common/methods/split/refinement.h"

namespace strata {
namespace {

// Tiles bound the memory, and their margins are what the network needs to see around a pixel.
constexpr int kRefinerTilePixels = 320;
constexpr Reach kRefinerReach{16, kRefinerGrain};

// The texture in `area` of a picture, which is read tile by tile, from that of its half.
Image refine_area(const Refiner& refiner, const Picture& picture, const Rect& area,
                  const Image& half, const Image& half_texture, const Context& context) {
  Image texture(area.width, area.height, picture.channels());
  auto refinements = per_thread<Refinement>(context, [&] { return Refinement(refiner.at_edges); });
  std::vector<std::vector<Tensor>> scratch(context.threads());
  for_tiles(texture.bounds(), kRefinerTilePixels, context, [&](const Rect& tile, int worker) {
    std::vector<Tensor>& tensors = scratch[worker];
    tensors.resize(std::max<size_t>(1, tensors.size()));
    const Rect seen = seen_for(tile, kRefinerReach, texture.bounds());
    refinements[worker].encode(
        picture.read(seen.moved(area.x, area.y).intersection(area), context.serial()), half,
        half_texture, seen, tensors[0]);
    if (const Stencil& stencil = refinements[worker].stencil(); !stencil.shut())
      refiner.network.run(tensors, context.serial(), &stencil);
    refinements[worker].decode(tensors.back(), tile, texture);
  });
  if (refiner.afterwards != nullptr) refiner.afterwards(half_texture, texture, context.quiet());
  return texture;
}

}  // namespace

Reach refining_reach(int octaves) { return pyramid_reach(kRefinerReach, octaves); }

Image refined_texture(const Refiner& refiner, const Picture& picture, const Rect& seen,
                      const Rect& wanted, int octaves, const FindTexture& find, double cost,
                      const Context& context) {
  const Context quiet = context.quiet();
  if (octaves == 0) return find(picture.read(seen, quiet), wanted.within(seen), context);

  const double below = share_below(octaves, cost);
  const Rect around = surroundings(wanted, kRefinerReach, seen);
  const Rect half_around = around.within(seen).reduced(1);
  Image half = read_reduced(picture, seen, 1, quiet);
  const Carrier carrier{
      kRefinerReach,
      [&](const Image& whole, const Image& its_half, const Image& texture, const Context& inner) {
        return refine_area(refiner, ImagePicture(whole), whole.bounds(), its_half, texture, inner);
      }};
  const Image half_texture =
      carried_texture(half, half_around, octaves - 1, find, cost, carrier, context.part(0, below));
  half = crop_down(std::move(half), half_around, quiet);
  return crop_down(
      refine_area(refiner, picture, around, half, half_texture, context.part(below, 1)),
      wanted.within(around), quiet);
}

}  // namespace strata
