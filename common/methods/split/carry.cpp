#include "common/methods/split/carry.h"

#include <algorithm>
#include <vector>

#include "common/kernels/octave.h"
#include "common/methods/split/refinement.h"
#include "common/network/tiles.h"

namespace strata {
namespace {

constexpr auto kRefinerTiles = NetworkTiles::as_stored({16, kRefinerGrain}, 320);

// The texture in `area` of a picture, which is read tile by tile, from that of its half.
Image refine_area(const Refiner& refiner, const Picture& picture, const Rect& area,
                  const Image& half, const Image& half_texture, const Context& context) {
  Image texture(area.width, area.height, picture.channels());
  auto refinements = per_thread<Refinement>(context, [&] { return Refinement(refiner.at_edges); });
  std::vector<std::vector<Tensor>> scratch(context.threads());
  kRefinerTiles.run(texture.bounds(), texture.bounds(), context, [&](const NetworkTile& one) {
    const auto& [tile, seen, worker, inner] = one;
    std::vector<Tensor>& tensors = scratch[worker];
    tensors.resize(std::max<size_t>(1, tensors.size()));
    refinements[worker].encode(
        picture.read(seen.moved(area.x, area.y).intersection(area), inner.quiet()), half,
        half_texture, seen, tensors[0]);
    if (const Stencil& stencil = refinements[worker].stencil(); !stencil.shut())
      refiner.network.run(tensors, inner.quiet(), &stencil);
    refinements[worker].decode(tensors.back(), tile, texture);
  });
  if (refiner.afterwards != nullptr) refiner.afterwards(half_texture, texture, context.quiet());
  return texture;
}

}  // namespace

Reach refining_reach(int octaves) { return pyramid_reach(kRefinerTiles.reach(), octaves); }

Image refined_texture(const Refiner& refiner, const Picture& picture, const Rect& seen,
                      const Rect& wanted, int octaves, const FindTexture& find, double cost,
                      const Context& context) {
  const Context quiet = context.quiet();
  if (octaves == 0) return find(picture.read(seen, quiet), wanted.within(seen), context);

  const double below = share_below(octaves, cost);
  const Rect around = surroundings(wanted, kRefinerTiles.reach(), seen);
  const Rect half_around = around.within(seen).reduced(1);
  Image half = read_reduced(picture, seen, 1, quiet);
  const Carrier carrier{
      kRefinerTiles.reach(),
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
