#include "common/legacy/split/texture.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/image/pointwise.h"
#include "common/legacy/split/features.h"
#include "common/legacy/split/halos.h"
#include "common/methods/split/bending.h"
#include "common/methods/split/carry.h"
#include "common/methods/split/finding.h"
#include "common/methods/split/refinement.h"
#include "common/network/tiles.h"

namespace strata::legacy {
namespace {

// Tiles bound the memory, and their margins are what each network needs to see around a pixel.
constexpr int kFirstTilePixels = 576;
constexpr int kFirstMarginPixels = 64;
constexpr int kHaloMarginPixels = 32;
constexpr int kFirstInfluencePixels = 32;
constexpr int kHoldingTilePixels = 320;
// A size is that of a usual element, and real texture has larger ones too.
constexpr float kFirstLimitPerSize = 1.2F;

int first_octaves(const SplitOptions& options) {
  int octaves = 0;
  while (kFirstLimitPerSize * options.size > kLargestLimit * (1 << octaves)) ++octaves;
  return octaves;
}

struct FirstFinding {
  const Network& finder;
  float limit;  // In the pixels that the finder sees.
  float strength;
  // Whether it also looks at the picture upside down. The mean of the two has less of its own
  // noise, which shows where no refiner follows it.
  bool twice;
};

Image find_first_texture(const Image& picture, const Rect& wanted, const FirstFinding& finding,
                         const Context& context) {
  Image texture = image_like(picture);
  std::vector<std::vector<Tensor>> scratch(context.threads());
  const auto look = [&](const Image& part, std::vector<Tensor>& tensors, const Context& inner) {
    tensors.resize(std::max<size_t>(1, tensors.size()));
    encode_picture(part, Plane(part.width(), part.height(), finding.limit), finding.strength,
                   tensors[0]);
    finding.finder.run(tensors, inner);
    Image found = image_like(part);
    decode_texture(tensors[0], tensors.back(), part.bounds(), part.bounds(), found);
    spare_flat_colour(tensors[0], part.bounds(), part.bounds(), found);
    return found;
  };
  const auto tiles = NetworkTiles::as_stored({kFirstMarginPixels, kPictureGrain}, kFirstTilePixels);
  tiles.run(wanted, picture.bounds(), context, [&](const NetworkTile& one) {
    const auto& [tile, seen, worker, inner] = one;
    Image found = look(crop(picture, seen), scratch[worker], inner.step(0, finding.twice ? 2 : 1));
    if (finding.twice)
      join_looks(found, look(turned_round(crop(picture, seen)), scratch[worker], inner.step(1, 2)));
    for (int c = 0; c < found.channels(); ++c)
      paste(found[c].view().part(tile.within(seen)), texture[c], tile.x, tile.y);
  });
  return crop_down(std::move(texture), wanted, context);
}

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
    for_tiles(texture.bounds(), kHoldingTilePixels, context, [&](const Rect& tile, int worker) {
      doublers[worker].enlarge(lost, 1, tile, changes[worker]);
      for (int y = 0; y < tile.height; ++y) {
        float* row = texture[c].row(tile.y + y) + tile.x;
        std::transform(row, row + tile.width, changes[worker].row(y), row, std::plus());
      }
    });
  }
}

}  // namespace

float automatic_size(const Rect& bounds) {
  return std::max(14.0F, std::round(std::sqrt(static_cast<float>(bounds.area())) / 37));
}

Reach split_reach(const SplitOptions& options) {
  const int factor = 1 << first_octaves(options);
  return {factor * (kFirstMarginPixels + kHaloMarginPixels) +
              refining_reach(first_octaves(options)).margin,
          factor * kPictureGrain};
}

int split_influence(const SplitOptions& options) {
  return kFirstInfluencePixels << first_octaves(options);
}

Image split_texture(const Picture& picture, const Rect& wanted, const SplitOptions& options,
                    const Context& context) {
  constexpr double kFinderCost = 8;
  const int octaves = first_octaves(options);
  // The default strength of 0.25 is the middle of what the finder was taught.
  const FirstFinding finding{
      .finder = Network::installed<kFirstFinder>(),
      .limit = std::max(kSmallestLimit, kFirstLimitPerSize * options.size) / (1 << octaves),
      .strength = std::sqrt(options.strength),
      .twice = octaves == 0};
  const auto find = [&](const Image& reduced, const Rect& part, const Context& inner) {
    const Rect around = surroundings(part, {kHaloMarginPixels, kPictureGrain}, reduced.bounds());
    Image texture = find_first_texture(reduced, around, finding, inner);
    remove_halos(crop(reduced, around), texture, inner.quiet());
    return crop_down(std::move(texture), part.within(around), inner);
  };
  return through_bending(picture, wanted, context, [&](const Picture& bent) {
    return refined_texture({Network::installed<kFirstRefiner>(), false, hold_to}, bent,
                           picture.around(wanted, legacy::split_reach(options)), wanted, octaves,
                           find, kFinderCost, context);
  });
}

}  // namespace strata::legacy
