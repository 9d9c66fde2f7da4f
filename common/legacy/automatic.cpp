#include "common/legacy/automatic.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/legacy/outlines.h"
#include "common/legacy/split/features.h"

namespace strata::legacy {
namespace {

constexpr float kLargestFirstLimit = 24;  // In pixels, as the network was trained.
constexpr int kMargin = 48;
constexpr int kNetworkTile = 672;

void run_tile(const Network& network, const Image& image, const Plane& limit, float strength,
              const Rect& tile, std::vector<Tensor>& activations, Image& texture,
              const Context& context) {
  // At the image's border the network sees the picture end, as it did in training.
  const Rect whole{0, 0, round_up(image.width(), kPictureGrain),
                   round_up(image.height(), kPictureGrain)};
  const Rect seen = Rect{tile.x, tile.y, round_up(tile.width, kPictureGrain),
                         round_up(tile.height, kPictureGrain)}
                        .grown(kMargin)
                        .intersection(whole);
  Image bent = crop(image, seen);
  for (Plane& plane : bent) transform_into(plane, Context(), bend, plane);
  activations.resize(std::max<size_t>(1, activations.size()));
  encode_picture(bent, crop(limit, seen), strength, activations[0]);
  network.run(activations, context);

  decode_texture(activations[0], activations.back(), seen, tile, texture);
  spare_flat_colour(activations[0], seen, tile, texture);
  for (int c = 0; c < image.channels(); ++c) {
    for (int y = tile.y; y < tile.bottom(); ++y) {
      for (int x = tile.x; x < tile.right(); ++x)
        texture[c].at(x, y) =
            unbend_texture(bent[c].at(x - seen.x, y - seen.y), texture[c].at(x, y));
    }
  }
}

// Carries a structure up one octave. Of the detail that the half-size image lacks, the structure
// gets the share that it has of the finest detail there: all at a clean edge, none in texture.
Image double_structure(const Image& image, const Image& half, const Image& half_structure,
                       const Context& context) {
  Plane both(half.width(), half.height(), 0);
  Plane all(half.width(), half.height(), 1e-6F);
  for (int c = 0; c < half.channels(); ++c) {
    const auto finest = [&](const Plane& plane) {
      return transform(context, std::minus(), plane, gaussian_blur(plane, 0.8F, context));
    };
    const Plane of_image = finest(half[c]);
    const auto add = [](float sum, float a, float b) { return sum + a * b; };
    transform_into(both, context, add, both, of_image, finest(half_structure[c]));
    transform_into(all, context, add, all, of_image, of_image);
  }
  const Plane share =
      enlarge(transform(
                  context, [](float a, float b) { return std::clamp(a / b, 0.0F, 1.0F); },
                  gaussian_blur(both, 0.9F, context), gaussian_blur(all, 0.9F, context)),
              2, image.bounds(), context, Kernel::kLinear);
  Image structure = enlarge(half_structure, 2, image.bounds(), context);
  for (int c = 0; c < half.channels(); ++c) {
    transform_into(
        structure[c], context,
        [](float s, float k, float sharp, float soft) { return s + k * (sharp - soft); },
        structure[c], share, image[c], enlarge(half[c], 2, image.bounds(), context));
  }
  return structure;
}

// A smooth function of the place in the full image, for each pixel of a level.
Plane map_over(const Image& image, int level, const std::function<float(float, float)>& value,
               const Context& context) {
  constexpr int kStep = kPictureGrain;
  // One more cell all round, so that the border is no different.
  Plane coarse(divide_up(image.width(), kStep) + 2, divide_up(image.height(), kStep) + 2);
  for (int y = 0; y < coarse.height(); ++y) {
    for (int x = 0; x < coarse.width(); ++x)
      coarse.at(x, y) = value((x - 0.5F) * (kStep << level), (y - 0.5F) * (kStep << level));
  }
  const Rect grown = image.bounds().grown(kStep);
  return crop(enlarge(coarse, kStep, grown, context, Kernel::kLinear),
              image.bounds().within(grown));
}

// The structure of `image`, which has been halved `level` times.
Image structure_at(const Network& network, const Image& image, int level,
                   const AutomaticOptions& options, const Context& context) {
  const bool from_here = options.level_for(options.smallest_limit) < static_cast<float>(level + 1);
  const bool from_below = options.level_for(options.largest_limit) > static_cast<float>(level);
  const double split = !from_here ? 1 : from_below ? 0.25 : 0;
  const Context quiet = context.quiet();
  Image coarse;
  if (from_below) {
    const Image half = reduce(image, 2, quiet);
    coarse = double_structure(
        image, half, structure_at(network, half, level + 1, options, context.part(0, split)),
        quiet);
    if (!from_here) return coarse;
  }
  const Plane limit = map_over(
      image, level,
      [&](float x, float y) {
        return std::clamp(options.limit(x, y) / static_cast<float>(1 << level), kSmallestLimit,
                          kLargestFirstLimit);
      },
      quiet);
  Image structure =
      network_texture(network, image, limit, options.strength, context.part(split, 1));
  remove_tone(structure, quiet);
  remove_outlines(image, structure, quiet);
  for (int c = 0; c < image.channels(); ++c)
    transform_into(structure[c], quiet, std::minus(), image[c], structure[c]);
  if (!from_below) return structure;

  const Plane share = map_over(
      image, level,
      [&](float x, float y) {
        return std::clamp(options.level_for(options.limit(x, y)) - static_cast<float>(level), 0.0F,
                          1.0F);
      },
      quiet);
  for (int c = 0; c < image.channels(); ++c) {
    transform_into(
        structure[c], quiet,
        [](float fine, float wide, float k) { return fine + k * (wide - fine); }, structure[c],
        coarse[c], share);
  }
  return structure;
}

}  // namespace

float AutomaticOptions::level_for(float pixels) const {
  // Halving sets in at the largest limit that the network knows, and is complete a quarter octave
  // on.
  const float over = std::max(0.0F, std::log2(pixels / kLargestFirstLimit));
  const float needed = std::floor(over) + std::min(1.0F, 4 * (over - std::floor(over)));
  // The network is best, and quickest, on a picture that is sharp at its pixels.
  const float free = std::min(static_cast<float>(spare_octaves),
                              std::floor(std::log2(smallest_limit / kSmallestLimit)));
  return std::max(needed, free);
}

int automatic_grid(const AutomaticOptions& options) {
  return kPictureGrain << static_cast<int>(std::ceil(options.level_for(options.largest_limit)));
}

int automatic_reach(const AutomaticOptions& options) {
  return automatic_grid(options) / kPictureGrain * (kMargin + kOutlineReach);
}

Image network_texture(const Network& network, const Image& image, const Plane& limit,
                      float strength, const Context& context) {
  Image texture = image_like(image);
  // A preview has fewer tiles than there are threads, so there the threads share each tile.
  if (image.bounds().area() < int64_t{2} * context.threads() * kNetworkTile * kNetworkTile) {
    std::vector<Tensor> activations;
    const Rect first = first_tile(image.bounds(), kNetworkTile);
    const int count =
        divide_up(image.width(), first.width) * divide_up(image.height(), first.height);
    int done = 0;
    for_tiles(image.bounds(), kNetworkTile, context.serial(),
              [&](const Rect& tile, int /*worker*/) {
                run_tile(network, image, limit, strength, tile, activations, texture,
                         context.step(done++, count));
              });
    return texture;
  }
  std::vector<std::vector<Tensor>> activations(context.threads());
  for_tiles(image.bounds(), kNetworkTile, context, [&](const Rect& tile, int worker) {
    run_tile(network, image, limit, strength, tile, activations[worker], texture, context.serial());
  });
  return texture;
}

Image automatic_structure(const Network& network, const Image& image,
                          const AutomaticOptions& options, const Context& context) {
  return structure_at(network, image, 0, options, context);
}

}  // namespace strata::legacy
