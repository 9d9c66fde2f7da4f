#include "common/split/texture.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <vector>

#include "common/image/pointwise.h"
#include "common/split/carry.h"
#include "common/split/halos.h"

namespace strata {
namespace {

// Tiles bound the memory, and their margins are what each network needs to see around a pixel.
constexpr int kFinderTilePixels = 576;
constexpr int kFinderMarginPixels = 64;
constexpr int kHaloMarginPixels = 32;
constexpr int kInfluencePixels = 32;

int octaves_for(const SplitOptions& options) {
  int octaves = 0;
  while (options.tuning.limit_per_size * options.size > kLargestLimit * (1 << octaves)) ++octaves;
  return octaves;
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
  const Network& finder;
  float limit;  // In the pixels that the finder sees.
  float strength;
  // Whether it also looks at the picture upside down. The mean of the two has less of its own
  // noise, which shows where no refiner follows it.
  bool twice;
};

Image find_texture(const Image& picture, const Rect& wanted, const Finding& finding,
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
  const auto find = [&](const Rect& tile, int worker, const Context& inner) {
    const Rect seen = seen_for(tile, {kFinderMarginPixels, kPictureGrain}, picture.bounds());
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
  return crop_down(std::move(texture), wanted, context);
}

bool leaves_range(const Image& image) {
  int count = 0;
  for (const Plane& plane : image) {
    for (int y = 0; y < plane.height(); ++y) {
      const float* row = plane.row(y);
      for (int x = 0, width = plane.width(); x < width; ++x)
        count += std::abs(row[x] - 0.5F) > 0.5F ? 1 : 0;
    }
  }
  return count > 0;
}

// The picture as the networks may see it.
class Bent final : public Picture {
 public:
  explicit Bent(const Picture& picture) : picture_(picture) {}

  Rect bounds() const override { return picture_.bounds(); }
  int channels() const override { return picture_.channels(); }
  Image read(const Rect& rect, const Context& context) const override {
    Image image = picture_.read(rect, context);
    if (!leaves_range(image)) return image;
    was_bent = true;
    for (Plane& plane : image) transform_into(plane, context.quiet(), bend, plane);
    return image;
  }

  mutable std::atomic<bool> was_bent = false;

 private:
  const Picture& picture_;
};

}  // namespace

float automatic_size(const SplitTuning& tuning, const Rect& bounds) {
  return std::max(tuning.least_automatic_pixels,
                  std::round(std::sqrt(static_cast<float>(bounds.area())) / tuning.sizes_across));
}

Reach split_reach(const SplitOptions& options) {
  const int factor = 1 << octaves_for(options);
  return {factor * (kFinderMarginPixels + kHaloMarginPixels) +
              refining_reach(octaves_for(options)).margin,
          factor * kPictureGrain};
}

int split_influence(const SplitOptions& options) {
  return kInfluencePixels << octaves_for(options);
}

Image split_texture(const Picture& picture, const Rect& wanted, const SplitOptions& options,
                    const Context& context) {
  constexpr double kFinderCost = 8;
  const int octaves = octaves_for(options);
  // The default strength of 0.25 is the middle of what the finder was taught.
  const Finding finding{
      .finder = options.tuning.finder(),
      .limit =
          std::max(kSmallestLimit, options.tuning.limit_per_size * options.size) / (1 << octaves),
      .strength = std::sqrt(options.strength),
      .twice = octaves == 0};
  const auto find = [&](const Image& reduced, const Rect& part, const Context& inner) {
    const Rect around = surroundings(part, {kHaloMarginPixels, kPictureGrain}, reduced.bounds());
    Image texture = find_texture(reduced, around, finding, inner);
    remove_halos(crop(reduced, around), texture, inner.quiet());
    return crop_down(std::move(texture), part.within(around), inner);
  };
  const Bent bent(picture);
  Image texture =
      refined_texture(options.tuning.refiner(), bent, picture.around(wanted, split_reach(options)),
                      wanted, octaves, find, kFinderCost, context);
  if (bent.was_bent) update_from(bent, wanted, texture, context.quiet(), unbend_texture);
  return texture;
}

}  // namespace strata
