#include "tools/train/examples.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/network/features.h"
#include "tools/lab/metrics.h"
#include "tools/lab/textures.h"
#include "tools/train/scenes.h"

namespace strata::train {
namespace {

using lab::Random;

constexpr int kScenesPerPhoto = 4;
constexpr int kSwatches = 2400;
constexpr int kSwatchSide = 192;
constexpr int kPhotoSwatchSide = 96;
constexpr float kFineLimit = 7;

// A square of a larger plane, at a random place, in one of its eight symmetries.
class Window {
 public:
  Window(const Rect& bounds, int side, Random& random)
      : side_(side),
        x_(random.between(0, std::max(0, bounds.width - side))),
        y_(random.between(0, std::max(0, bounds.height - side))),
        symmetry_(random.between(0, 7)) {}

  Plane of(const Plane& plane) const {
    Plane out(side_, side_);
    for (int y = 0; y < side_; ++y) {
      for (int x = 0; x < side_; ++x) {
        const int u = (symmetry_ & 1) != 0 ? side_ - 1 - x : x;
        const int v = (symmetry_ & 2) != 0 ? side_ - 1 - y : y;
        out.at(x, y) =
            symmetry_ < 4 ? plane.mirrored(x_ + u, y_ + v) : plane.mirrored(x_ + v, y_ + u);
      }
    }
    return out;
  }

  Image of(const Image& image) const {
    Image out(0, 0, image.channels());
    for (int c = 0; c < image.channels(); ++c) out[c] = of(image[c]);
    return out;
  }

 private:
  int side_, x_, y_, symmetry_;
};

// The most evenly and strongly textured of some places in the photos: real fur, leaves and stone.
Plane photo_texture(const std::vector<Photo>& photos, float size, Random& random) {
  Plane best;
  double best_score = -1;
  for (int attempt = 0; attempt < 30; ++attempt) {
    const Image& photo = photos[random.between(0, static_cast<int>(photos.size()) - 1)].image;
    Plane patch = Window(photo.bounds(), kPhotoSwatchSide, random).of(photo[1]);
    transform_into(patch, Context(), std::minus(), patch,
                   gaussian_blur(patch, size / 2, Context()));
    const Plane power = reduce(transform(Context(), std::multiplies(), patch, patch), 12, Context(),
                               Kernel::kLinear);
    const double score = lab::mean(power) < 4e-4 ? 0 : lab::mean(power) / lab::deviation(power);
    if (score <= best_score) continue;
    best_score = score;
    best = std::move(patch);
  }
  return lab::normalise_texture(best, size);
}

// Changes the exposure, contrast, saturation and order of the colours.
void recolour(const std::vector<Image*>& images, Random& random) {
  const float contrast = random.chance(0.5F) ? 1 : random.scale(0.5F, 1.25F);
  const float offset = (1 - contrast) * random.uniform();
  const float saturation = random.chance(0.5F) ? 1 : random.scale(0.5F, 2);
  const int first = random.chance(0.6F) ? 0 : random.between(1, 2);
  for (Image* image : images) {
    const Plane grey = brightness(*image, Context());
    for (Plane& plane : *image) {
      transform_into(
          plane, Context(),
          [=](float v, float y) {
            return std::clamp(offset + contrast * (y + saturation * (v - y)), 0.0F, 1.0F);
          },
          plane, grey);
    }
    std::rotate(image->begin(), image->begin() + first, image->end());
  }
}

// A printer's screens, whose dots grow with the ink and keep the mean tone.
Image halftone(const Image& structure, float period, Random& random) {
  const float depth = random.uniform(0.2F, 1);
  const float angle = random.uniform(0, 90);
  const float between_inks = random.chance(0.6F) ? 30 : 0;
  const float hardness = random.scale(3, 10);
  const Image dots = lab::draw(structure.width(), structure.height(), 3, [&](int x, int y, int c) {
    const float turned = angle + between_inks * c;
    const float screen =
        lab::stripes(x, y, period, turned) + lab::stripes(x, y, period, turned + 90);
    // Nearly uniform from 0 to 1, so that the dots' area is the tone.
    const float threshold = 0.5F + 0.5F * std::tanh(0.75F * screen) / std::tanh(1.5F);
    const float tone = structure[c].at(x, y);
    const float width = std::min({1 / hardness, tone, 1 - tone}) + 1e-3F;
    return std::lerp(tone, std::clamp(0.5F + (tone - threshold) / (2 * width), 0.0F, 1.0F), depth);
  });
  Image out = difference(dots, structure, Context());
  const Image drift = gaussian_blur(out, 1.5F * period, Context());
  return difference(dots, drift, Context());
}

}  // namespace

ExampleMaker::ExampleMaker(const std::vector<Photo>& photos, uint64_t seed, const Context& context)
    : scenes_(photos.size() * kScenesPerPhoto), swatches_(kSwatches) {
  context.for_each(static_cast<int>(scenes_.size()), [&](int index, int /*worker*/) {
    Random random(seed * 1'000'003 + index);
    const Photo& photo = photos[index / kScenesPerPhoto];
    const Plane& segments =
        photo.drawings[random.between(0, static_cast<int>(photo.drawings.size()) - 1)].segments;
    Scene& scene = scenes_[index] = {nullptr, &segments};
    if (index % 2 == 0) {
      scene.structure = flatten_segments(photo.image, segments, random.scale(4, 16));
      return;
    }
    scene.photo = &photo.image;
    scene.limit = random.chance(0.3F) ? random.scale(kSmallestLimit, kFineLimit)
                                      : random.scale(kFineLimit, kLargestLimit);
    scene.strength = random.uniform();
    scene.structure = calm_photo(photo.image, segments, scene.limit, scene.strength);
  });

  std::vector<const lab::TextureKind*> kinds;
  for (const lab::TextureKind& kind : lab::texture_kinds()) {
    if (!kind.held_out) kinds.push_back(&kind);
  }
  context.for_each(kSwatches, [&](int index, int /*worker*/) {
    Random random(seed * 2'000'003 + index);
    // The largest tenth serve as patterns that must stay.
    const float place = static_cast<float>(index) / kSwatches;
    const float size =
        place < 0.9F ? 2.2F * std::pow(10.0F, place / 0.9F) : 22 + 400 * (place - 0.9F);
    const bool real = size > 3 && size < 20 && random.chance(0.15F);
    const lab::TextureKind& kind = *kinds[random.between(0, static_cast<int>(kinds.size()) - 1)];
    swatches_[index] = {size,
                        real ? photo_texture(photos, size, random)
                             : lab::make_texture(kind, kSwatchSide, kSwatchSide, size, random)};
  });
}

Plane ExampleMaker::pick_texture(int side, float smallest, float largest, Random& random) const {
  const auto index_of = [this](float size) {
    const auto at = std::ranges::lower_bound(swatches_, size, {}, &Swatch::size);
    return std::min(static_cast<int>(at - swatches_.begin()), kSwatches - 1);
  };
  const Swatch& swatch = swatches_[random.between(index_of(smallest), index_of(largest))];
  if (swatch.size < 4 || random.chance(0.7F))
    return Window(swatch.plane.bounds(), side, random).of(swatch.plane);

  // In perspective.
  const float tilt = random.uniform(0.2F, 0.9F) / side;
  const float squeeze = random.uniform(0.85F, 1.3F);
  const float centre = swatch.plane.width() / 2.0F;
  const Plane seen = lab::draw(side, side, [&](int x, int y) {
    const float nearness = 1 + tilt * (y - side / 2.0F);
    return sample_at(swatch.plane, centre + (x - side / 2.0F) / nearness,
                     centre + squeeze * (y - side / 2.0F) / nearness);
  });
  return Window(seen.bounds(), side, random).of(seen);
}

Image ExampleMaker::texture_over(const Image& structure, float limit, Random& random) const {
  if (random.chance(0.06F))
    return halftone(structure, std::max(2.6F, limit * random.scale(0.25F, 0.8F)), random);
  const int side = structure.width();
  Plane texture = pick_texture(side, limit / 5, limit, random);
  if (random.chance(0.2F)) {
    transform_into(
        texture, Context(),
        [mix = random.uniform(0.2F, 0.7F)](float a, float b) {
          return (a + mix * b) / std::sqrt(1 + mix * mix);
        },
        texture, pick_texture(side, 0, limit, random));
  }
  const float amplitude =
      (random.chance(0.75F) ? random.scale(0.04F, 0.15F) : random.scale(0.008F, 0.05F)) *
      (random.chance(0.7F) ? 1 : -1);
  // Shadows scale with the tone, and grain or ink does not.
  const float relative = random.chance(0.6F) ? random.between(0, 1) : random.uniform();
  const float colourful = random.chance(0.65F) ? 0 : random.scale(0.1F, 0.8F);
  const float fade = random.chance(0.7F) ? 0 : random.uniform(-1.2F, 1.2F) / side;
  Image out = image_like(structure);
  for (int c = 0; c < 3; ++c) {
    const float tint = 1 + 0.4F * colourful * random.normal();
    const Plane own =
        colourful == 0 ? texture.copy() : pick_texture(side, limit / 5, limit * 0.7F, random);
    for (int y = 0; y < side; ++y) {
      const float here = amplitude * (1 + fade * (y - side / 2.0F));
      for (int x = 0; x < side; ++x) {
        const float tone = structure[c].at(x, y);
        out[c].at(x, y) = tone + here * (1 + relative * (2.2F * tone - 1)) *
                                     (tint * texture.at(x, y) + 0.6F * colourful * own.at(x, y));
      }
    }
  }
  return out;
}

Example ExampleMaker::compose(int side, float zoom, Random& random) const {
  const int photo = random.between(0, static_cast<int>(scenes_.size()) / 2 - 1);
  const Scene& scene = scenes_[2 * photo + (random.chance(0.38F) ? 1 : 0)];
  const Window window(scene.structure.bounds(), side, random);
  Plane segments = window.of(*scene.segments);
  Example example{{}, window.of(scene.structure), scene.limit, scene.strength};
  if (scene.photo != nullptr && random.chance(0.45F)) {
    example.picture = window.of(*scene.photo);
    recolour({&example.picture, &example.structure}, random);
    return example;
  }
  Image& structure = example.structure;
  recolour({&structure}, random);
  if (scene.photo == nullptr) {
    example.limit = random.scale(random.chance(0.3F) ? kSmallestLimit : 8, kLargestLimit / zoom);
    example.strength = random.uniform();
    if (random.chance(0.16F)) paint_fields(structure, segments, random);
  }
  // Under one texture that covers everything, such as a screen, the photo's own details stay.
  const bool screened = scene.photo != nullptr && scene.limit < kFineLimit && random.chance(0.7F);
  if (screened) {
    example.limit = random.scale(kFineLimit, kLargestLimit / zoom);
    example.strength = random.uniform(0, 0.6F);
  }
  if (random.chance(0.55F - 0.4F * example.strength)) paint_shapes(structure, segments, random);
  if (example.limit < 16 && random.chance(example.limit < 8 ? 0.3F : 0.06F)) {
    const Plane pattern =
        gaussian_blur(pick_texture(side, 2.8F * example.limit, 5 * example.limit, random),
                      example.limit / 10, Context());
    const float amplitude = random.scale(0.05F, 0.25F);
    for (Plane& plane : structure) {
      transform_into(
          plane, Context(),
          [=](float v, float t) { return std::clamp(v * (1 + amplitude * t), 0.0F, 1.0F); }, plane,
          pattern);
    }
  }
  if (random.chance(0.25F))
    structure = gaussian_blur(structure, random.scale(0.4F, 1.3F), Context());

  // No texture; one over all; or one for each group of segments, of which one may stay clean.
  const float choice = screened ? 0.5F : random.uniform();
  const int groups = choice < 0.1F ? 0 : choice < 0.7F ? 1 : random.between(2, 3);
  const int modulus = std::max(1, groups + (groups > 1 && random.chance(0.4F) ? 1 : 0));
  example.picture = structure.copy();
  for (int group = 0; group < groups; ++group) {
    const Image textured = texture_over(structure, example.limit, random);
    for (int c = 0; c < 3; ++c) {
      transform_into(
          example.picture[c], Context(),
          [=](float before, float after, float segment) {
            return static_cast<int>(segment) % modulus == group ? after : before;
          },
          example.picture[c], textured[c], segments);
    }
  }
  return example;
}

Example ExampleMaker::make(int side, uint64_t seed) const {
  Random random(seed);
  const float zoom = random.chance(0.8F) ? 1 : random.scale(1.1F, 2.2F);
  Example example = compose(static_cast<int>(std::ceil(side / zoom)), zoom, random);
  example.limit = std::min(example.limit * zoom, kLargestLimit);
  const bool grey = random.chance(0.12F);
  for (Image* image : {&example.picture, &example.structure}) {
    if (grey) *image = Image(brightness(*image, Context()));
    if (zoom > 1) *image = resample(*image, side, side, 1 / zoom, Kernel::kCubic, Context());
  }
  const float noise =
      random.chance(0.7F) ? 0 : random.scale(0.003F, random.chance(0.2F) ? 0.2F : 0.03F);
  for (Plane& plane : example.picture) {
    transform_into(
        plane, Context(),
        [&](float v) {
          const float noisy =
              noise == 0 ? v
                         : v + noise * 2 *
                                   (random.uniform(-0.5F, 0.5F) + random.uniform(-0.5F, 0.5F) +
                                    random.uniform(-0.5F, 0.5F));
          return std::round(std::clamp(noisy, 0.0F, 1.0F) * 255) / 255;
        },
        plane);
  }
  return example;
}

}  // namespace strata::train
