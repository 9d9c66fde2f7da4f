#include "common/smooth/automatic.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <vector>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/network/features.h"
#include "common/network/refinement.h"
#include "common/smooth/halos.h"

namespace strata {
namespace {

// The automatic size goes into the side of a square of the picture's area this often. Larger
// things, such as cobbles seen from close by, read as shapes.
constexpr float kSizesAcross = 37;
// A small picture is not shown small, so its texture is no finer than a larger one's.
constexpr float kLeastAutomaticPixels = 14;
// A size is that of a usual element, and real texture has larger ones too.
constexpr float kLimitPerSize = 1.2F;

// Tiles bound the memory, and their margins are what each network needs to see around a pixel.
constexpr int kFinderTilePixels = 576;
constexpr int kFinderMarginPixels = 64;
constexpr int kHaloMarginPixels = 32;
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

Image turned_round(Image image) {
  for (Plane& plane : image) {
    for (int y = 0; y < plane.height(); ++y)
      std::reverse(plane.row(y), plane.row(y) + plane.width());
    for (int y = 0; 2 * y + 1 < plane.height(); ++y)
      std::swap_ranges(plane.row(y), plane.row(y) + plane.width(),
                       plane.row(plane.height() - 1 - y));
  }
  return image;
}

struct Finding {
  float limit;  // In the pixels that the finder sees.
  float strength;
  // Whether it also looks at the picture upside down. The mean of the two has less of its own
  // noise, which shows where no refiner follows it.
  bool twice;
};

Image find_texture(const Image& picture, const Rect& wanted, const Finding& finding,
                   const Context& context) {
  const Network& finder = Network::installed<kFinder>();
  Image texture = image_like(picture);
  std::vector<std::vector<Tensor>> scratch(context.threads());
  const auto look = [&](const Image& part, std::vector<Tensor>& tensors, const Context& inner) {
    tensors.resize(std::max<size_t>(1, tensors.size()));
    encode_picture(part, Plane(part.width(), part.height(), finding.limit), finding.strength,
                   tensors[0]);
    finder.run(tensors, inner);
    Image found = image_like(part);
    decode_texture(tensors[0], tensors.back(), part.bounds(), part.bounds(), found);
    spare_flat_colour(tensors[0], part.bounds(), part.bounds(), found);
    return found;
  };
  const auto find = [&](const Rect& tile, int worker, const Context& inner) {
    const Rect seen = seen_for(tile, kFinderMarginPixels, kPictureGrain, picture.bounds());
    Image found = look(crop(picture, seen), scratch[worker], inner.step(0, finding.twice ? 2 : 1));
    if (finding.twice) {
      const Image again =
          turned_round(look(turned_round(crop(picture, seen)), scratch[worker], inner.step(1, 2)));
      for (int c = 0; c < found.channels(); ++c)
        transform_into(
            found[c], Context(), [](float a, float b) { return (a + b) / 2; }, found[c], again[c]);
    }
    for (int c = 0; c < found.channels(); ++c)
      paste(found[c].view().part(tile.within(seen)), texture[c], tile.x, tile.y);
  };
  // Where there is only one tile, the threads share it.
  const bool single = first_tile(wanted, kFinderTilePixels) == wanted;
  for_tiles(wanted, kFinderTilePixels, context, [&](const Rect& tile, int worker) {
    find(tile, worker, single ? context : context.serial());
  });
  return cut(std::move(texture), wanted, context);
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
    for_tiles(texture.bounds(), kRefinerTilePixels, context, [&](const Rect& tile, int worker) {
      doublers[worker].enlarge(lost, 1, tile, changes[worker]);
      for (int y = 0; y < tile.height; ++y) {
        float* row = texture[c].row(tile.y + y) + tile.x;
        std::transform(row, row + tile.width, changes[worker].row(y), row, std::plus());
      }
    });
  }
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
  hold_to(half_texture, texture, context.quiet());
  return texture;
}

Image texture_in(const Image& picture, const Rect& wanted, int octaves, const Finding& finding,
                 const Context& context) {
  if (octaves == 0) {
    const Rect around = surroundings(wanted, {kHaloMarginPixels, kPictureGrain}, picture.bounds());
    Image texture = find_texture(picture, around, finding, context);
    remove_halos(crop(picture, around), texture, context.quiet());
    return cut(std::move(texture), wanted.within(around), context);
  }

  // Each octave has a quarter of the pixels, but the finder costs eight times as much for each.
  const double below = 0.25 + 0.45 / (1 << (octaves - 1));
  const Rect around = surroundings(wanted, {kRefinerMarginPixels, kRefinerGrain}, picture.bounds());
  const Rect half_around{around.x / 2, around.y / 2, divide_up(around.width, 2),
                         divide_up(around.height, 2)};
  Image half = halve(picture, context.quiet());
  const Image half_texture =
      texture_in(half, half_around, octaves - 1, finding, context.part(0, below));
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
  return {factor * (kFinderMarginPixels + kHaloMarginPixels) + (factor - 1) * kRefinerMarginPixels,
          factor * kPictureGrain};
}

Image automatic_texture(const Image& picture, const Rect& wanted, const AutomaticOptions& options,
                        const Context& context) {
  const int octaves = octaves_for(options);
  // The default strength of 0.25 is the middle of what the finder was taught.
  const Finding finding{
      .limit = std::max(kSmallestLimit, kLimitPerSize * options.size) / (1 << octaves),
      .strength = std::sqrt(options.strength),
      .twice = octaves == 0};
  const Context quiet = context.quiet();
  if (!leaves_range(picture, quiet)) return texture_in(picture, wanted, octaves, finding, context);

  Image bent = image_like(picture);
  for (int c = 0; c < picture.channels(); ++c) transform_into(bent[c], quiet, bend, picture[c]);
  Image texture = texture_in(bent, wanted, octaves, finding, context);
  bent = cut(std::move(bent), wanted, context);
  for (int c = 0; c < picture.channels(); ++c)
    transform_into(texture[c], quiet, unbend_texture, bent[c], texture[c]);
  return texture;
}

}  // namespace strata
