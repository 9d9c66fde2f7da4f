#include "tools/train/select/materials.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"
#include "tools/train/shared/lattice.h"
#include "tools/train/shared/scenes.h"
#include "tools/train/shared/window.h"
#include "tools/train/split/handiwork.h"

namespace strata::train {
namespace {

using lab::Random;

Colour some_dye(Random& random) {
  return some_colour(0.12F, 0.88F, random.scale(0.015F, 0.25F), random);
}

// As cloth drapes, or ground recedes.
Image draped(const Image& flat, Random& random) {
  const int side = flat.width();
  const float span = random.scale(70, 300);
  const Warp warp(side, span * random.scale(0.005F, 0.06F), span, random.scale(0.1F, 1), random);
  Image out = image_like(flat);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        out[c], Context(),
        [&, middle = side / 2.0F](float x, float y) {
          return sample_at(flat[c], x + middle, y + middle);
        },
        warp.x, warp.y);
  }
  return out;
}

Image without_alpha(Image image) {
  Image colours(0, 0, 3);
  for (int c = 0; c < colours.channels(); ++c) colours[c] = std::move(image[c]);
  return colours;
}

}  // namespace

Colour mean_colour(const Image& image) {
  Colour colour;
  for (int c = 0; c < 3; ++c) colour[c] = static_cast<float>(lab::mean(image[c]));
  return colour;
}

void dye(Image& image, const Colour& colour) {
  const Colour own = mean_colour(image);
  for (int c = 0; c < 3; ++c) {
    // A dark surface that is dyed pale would otherwise get a huge contrast.
    const float gain = std::min(2.0F, (colour[c] + 0.05F) / (own[c] + 0.05F));
    transform_into(
        image[c], Context(),
        [&](float value) { return std::clamp(colour[c] + gain * (value - own[c]), 0.0F, 1.0F); },
        image[c]);
  }
}

Materials::Materials(const std::filesystem::path& photos, const std::filesystem::path& gathered,
                     uint64_t seed)
    : surfaces_(shelve_stock(gathered / "surfaces")),
      photos_(shelve_stock(photos)),
      coverings_(gathered / "surfaces", seed) {}

Image Materials::photo(int side, float zoom, Random& random) const {
  const Stock& stock = one_of(photos_, random);
  return without_alpha(stock.seen(side, {.x = side / 2.0F,
                                         .y = side / 2.0F,
                                         .u = random.uniform(0.25F, 0.75F),
                                         .v = random.uniform(0.25F, 0.75F),
                                         .width = zoom * stock.width(),
                                         .angle = zoom == 1 ? 0 : random.uniform(0, 7)}));
}

Image Materials::photographed(int side, float zoom, Random& random) const {
  const Stock& stock = one_of(surfaces_, random);
  Pose pose{.x = side / 2.0F,
            .y = side / 2.0F,
            .u = random.uniform(),
            .v = random.uniform(),
            .width = std::min(zoom * random.scale(90, 600), 2.0F * stock.width()),
            .angle = some_direction(random) / 57.3F,
            .squeeze = random.chance(0.7F) ? 1 : random.scale(0.45F, 1.3F),
            .tilt = random.chance(0.55F) ? 0 : random.uniform(-1.3F, 1.3F) / side};
  Image image = without_alpha(stock.seen(side, pose));
  if (random.chance(0.12F)) {
    // Another part of it lies farther off, or is cut another way.
    pose.width *= random.scale(0.55F, 1.5F);
    pose.angle += random.chance(0.5F) ? 0 : random.normal();
    lay(stock.seen(side, pose), Artwork::shape(side, random), image);
  }
  const float contrast = random.scale(0.6F, 2);
  const Colour mean = mean_colour(image);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        image[c], Context(),
        [&](float value) { return std::clamp(mean[c] + contrast * (value - mean[c]), 0.0F, 1.0F); },
        image[c]);
  }
  if (random.chance(0.55F)) dye(image, some_dye(random));
  return image;
}

Image Materials::made(int side, float zoom, Random& random) const {
  Image ground(side, side, 3);
  const Colour colour = some_dye(random);
  for (int c = 0; c < 3; ++c) ground[c].fill(colour[c]);
  const Plane whole(side, side, 0);
  const float kind = random.uniform();
  Image image;
  if (kind < 0.42F) {
    const Plane parts = random.chance(0.8F) ? whole.copy() : Artwork::shape(side, random);
    image = make_of_lines(ground,
                          transform(
                              Context(), [](float share) { return std::round(share); }, parts),
                          zoom * random.scale(3.5F, 64), random);
  } else if (kind < 0.75F) {
    image = make_of_pieces(ground, whole, zoom * random.scale(5, 64), Image(), random);
  } else {
    // A print in two colours.
    const float hardness = random.scale(0.2F, 2), level = random.uniform(-0.8F, 0.8F);
    image = std::move(ground);
    lay(some_colour(0, 1, random.scale(0.02F, 0.3F), random),
        transform(
            Context(),
            [=](float value) { return std::clamp(0.5F + hardness * (value - level), 0.0F, 1.0F); },
            coverings_.pattern(side, 3, 50, random)),
        image);
  }
  if (random.chance(0.4F))
    image = coverings_.cover(image, random.scale(5, 25), random, random.scale(0.2F, 0.8F));
  return random.chance(0.5F) ? draped(image, random) : std::move(image);
}

Image Materials::plain(int side, Random& random) const {
  Image image = shaded_ground(side, random);
  // Shading leaves a surface's hue nearly as it is.
  const Colour mean = mean_colour(image);
  const Plane grey = brightness(image, Context());
  const float level = luma(mean[0], mean[1], mean[2]), own = random.uniform(0, 0.5F);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        image[c], Context(),
        [&](float value, float tone) { return std::lerp(mean[c] * tone / level, value, own); },
        image[c], grey);
  }
  if (random.chance(0.4F)) return image;
  return coverings_.cover(image, random.scale(4, 30), random, random.scale(0.04F, 0.4F));
}

Image Materials::surface(int side, float zoom, Random& random) const {
  const float kind = random.uniform();
  Image image = kind < 0.48F   ? photographed(side, zoom, random)
                : kind < 0.81F ? made(side, zoom, random)
                               : plain(side, random);
  // Out of focus, all over or towards one side.
  if (random.chance(0.14F)) {
    lay(gaussian_blur(image, random.scale(0.7F, 3), Context()),
        transform(
            Context(), [](float depth) { return std::clamp(0.7F + 0.6F * depth, 0.0F, 1.0F); },
            slow_noise(side, 700, random)),
        image);
  }
  return image;
}

void Materials::shine_on(Image& surface, Random& random) const {
  const int side = surface.width();
  const float slope = random.scale(0.03F, 0.28F),
              folds = random.chance(0.55F) ? 0 : random.scale(0.15F, 0.8F);
  Plane relief(side, side, 0);
  if (folds > 0 && random.chance(0.5F)) {
    relief = gaussian_blur(photo(side, random.scale(0.8F, 3), random)[1], random.scale(1.5F, 8),
                           Context());
  } else if (folds > 0) {
    // Creases are sharp valleys between round ridges.
    relief = transform(
        Context(), [](float height) { return 0.55F * std::sqrt(std::abs(height) + 0.03F); },
        slow_noise(side, random.scale(60, 260), random));
  }
  const auto level = static_cast<float>(lab::mean(relief));
  const Plane light = transform(
      Context(),
      [=](float slow, float fold) { return slope * slow + 1.6F * folds * (fold - level); },
      slow_noise(side, random.scale(250, 1000), random), relief);
  const float sheen = random.chance(0.7F) ? 0 : random.uniform(0, 0.35F),
              warm = 0.12F * random.normal();
  for (int c = 0; c < 3; ++c) {
    transform_into(
        surface[c], Context(),
        [=](float value, float more) {
          const float gain = std::max(0.2F, 1 + more * (1 + warm * (1 - c)));
          return std::clamp(value * gain + sheen * std::max(0.0F, more), 0.0F, 1.0F);
        },
        surface[c], light);
  }
}

}  // namespace strata::train
