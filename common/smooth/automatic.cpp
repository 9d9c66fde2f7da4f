#include "common/smooth/automatic.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <vector>

#include "common/image/pointwise.h"
#include "common/kernels/octave.h"
#include "common/network/features.h"
#include "common/network/refinement.h"

namespace strata {
namespace {

// The automatic size goes into the side of a square of the picture's area this often. Larger
// things, such as cobbles seen from close by, read as shapes.
constexpr float kSizesAcross = 37;
// A small picture is not shown small, so its texture is no finer than a larger one's.
constexpr float kLeastAutomaticPixels = 20;
// A size is that of a usual element, and real texture has larger ones too.
constexpr float kLimitPerSize = 1.2F;

// Tiles bound the memory, and their margins are what each network needs to see around a pixel.
constexpr int kFinderTilePixels = 576;
constexpr int kFinderMarginPixels = 64;
constexpr int kRefinerTilePixels = 320;
constexpr int kRefinerMarginPixels = 16;

int octaves_for(const AutomaticOptions& options) {
  int octaves = 0;
  while (kLimitPerSize * options.size > kLargestLimit * (1 << octaves)) ++octaves;
  return octaves;
}

// A tile with its margin. At the picture's border a network sees the picture end, as in training.
Rect seen_for(const Rect& tile, int margin, int grain, const Rect& bounds) {
  const auto whole = [grain](const Rect& rect) {
    return Rect{rect.x, rect.y, round_up(rect.width, grain), round_up(rect.height, grain)};
  };
  return whole(surroundings(tile, {margin, grain}, whole(bounds)));
}

Image cut(Image image, const Rect& rect, const Context& context) {
  return rect == image.bounds() ? std::move(image) : crop(image, rect, context.quiet());
}

Image find_texture(const Image& picture, const Rect& wanted, float limit, float strength,
                   const Context& context) {
  const Network& finder = Network::installed<kFinder>();
  Image texture = image_like(picture);
  std::vector<std::vector<Tensor>> scratch(context.threads());
  const auto find = [&](const Rect& tile, int worker, const Context& inner) {
    const Rect seen = seen_for(tile, kFinderMarginPixels, kPictureGrain, picture.bounds());
    std::vector<Tensor>& tensors = scratch[worker];
    tensors.resize(std::max<size_t>(1, tensors.size()));
    encode_picture(crop(picture, seen), Plane(seen.width, seen.height, limit), strength,
                   tensors[0]);
    finder.run(tensors, inner);
    decode_texture(tensors[0], tensors.back(), seen, tile, texture);
    spare_flat_colour(tensors[0], seen, tile, texture);
  };
  // Where there is only one tile, the threads share it.
  const bool single = first_tile(wanted, kFinderTilePixels) == wanted;
  for_tiles(wanted, kFinderTilePixels, context, [&](const Rect& tile, int worker) {
    find(tile, worker, single ? context : context.serial());
  });
  return cut(std::move(texture), wanted, context);
}

Image refine_texture(const Image& picture, const Image& half, const Image& half_texture,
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
  return texture;
}

Image texture_in(const Image& picture, const Rect& wanted, int octaves, float limit, float strength,
                 const Context& context) {
  if (octaves == 0) return find_texture(picture, wanted, limit, strength, context);

  // Each octave has a quarter of the pixels, but the finder costs eight times as much for each.
  const double below = 0.25 + 0.45 / (1 << (octaves - 1));
  const Rect around = surroundings(wanted, {kRefinerMarginPixels, kRefinerGrain}, picture.bounds());
  const Rect half_around{around.x / 2, around.y / 2, divide_up(around.width, 2),
                         divide_up(around.height, 2)};
  Image half = halve(picture, context.quiet());
  const Image half_texture =
      texture_in(half, half_around, octaves - 1, limit / 2, strength, context.part(0, below));
  half = cut(std::move(half), half_around, context);
  const Image part = around == picture.bounds() ? Image() : crop(picture, around, context.quiet());
  return cut(
      refine_texture(part.empty() ? picture : part, half, half_texture, context.part(below, 1)),
      wanted.within(around), context);
}

bool leaves_range(const Image& picture, const Context& context) {
  std::atomic<bool> leaves = false;
  context.for_rows(picture.width(), picture.height(), [&](int y) {
    int count = 0;
    for (const Plane& plane : picture) {
      const float* row = plane.row(y);
      for (int x = 0, width = plane.width(); x < width; ++x)
        count += std::abs(row[x] - 0.5F) > 0.5F ? 1 : 0;
    }
    if (count > 0) leaves = true;
  });
  return leaves;
}

}  // namespace

float automatic_size(const Rect& bounds) {
  return std::max(kLeastAutomaticPixels,
                  std::round(std::sqrt(static_cast<float>(bounds.area())) / kSizesAcross));
}

Reach automatic_reach(const AutomaticOptions& options) {
  const int factor = 1 << octaves_for(options);
  return {factor * kFinderMarginPixels + (factor - 1) * kRefinerMarginPixels,
          factor * kPictureGrain};
}

Image automatic_texture(const Image& picture, const Rect& wanted, const AutomaticOptions& options,
                        const Context& context) {
  const float limit = std::max(kSmallestLimit, kLimitPerSize * options.size);
  // The default of 0.25 is the middle of what the finder was taught.
  const float strength = std::sqrt(options.strength);
  const Context quiet = context.quiet();
  if (!leaves_range(picture, quiet))
    return texture_in(picture, wanted, octaves_for(options), limit, strength, context);

  Image bent = image_like(picture);
  for (int c = 0; c < picture.channels(); ++c) transform_into(bent[c], quiet, bend, picture[c]);
  Image texture = texture_in(bent, wanted, octaves_for(options), limit, strength, context);
  bent = cut(std::move(bent), wanted, context);
  for (int c = 0; c < picture.channels(); ++c)
    transform_into(texture[c], quiet, unbend_texture, bent[c], texture[c]);
  return texture;
}

}  // namespace strata
