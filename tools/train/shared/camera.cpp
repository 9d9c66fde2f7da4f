#include "tools/train/shared/camera.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/image_file.h"

namespace strata::train {
namespace {

// Of deviation about 1, with grains of this size.
Plane noise_like(const Plane& plane, float grain, lab::Random& random) {
  Plane noise(plane.width(), plane.height());
  auto state = static_cast<uint64_t>(random.between(1, 1 << 30));
  const float gain = std::max(1.0F, 3.5F * grain) / 147.8F;
  for (int y = 0; y < noise.height(); ++y) {
    for (int x = 0; x < noise.width(); ++x) {
      // The sum of four bytes of a quick generator.
      state = state * 6364136223846793005U + 1442695040888963407U;
      const auto sum = static_cast<int>((state >> 56) + (state >> 48 & 255) + (state >> 40 & 255) +
                                        (state >> 32 & 255));
      noise.at(x, y) = gain * static_cast<float>(sum - 510);
    }
  }
  return grain > 0 ? gaussian_blur(noise, grain, Context()) : std::move(noise);
}

void add_noise(Image& picture, lab::Random& random) {
  const float amount = random.scale(0.002F, random.chance(0.12F) ? 0.15F : 0.025F);
  const float in_shadows = random.chance(0.5F) ? 0 : random.uniform(0, 0.7F);
  // Demosaicing and noise reduction make grains, and larger ones in colour.
  const bool raw = random.chance(0.35F);
  const float colourful = raw ? 1 : random.uniform(0, 0.6F);
  const float colour_grain = raw ? 0 : random.scale(0.6F, 2);
  const Plane grey = noise_like(
      picture[0], random.chance(0.4F) ? 0 : random.scale(0.4F, random.chance(0.2F) ? 2.2F : 0.9F),
      random);
  for (Plane& plane : picture) {
    transform_into(
        plane, Context(),
        [=](float tone, float shared, float own) {
          return tone + amount * (1 + in_shadows * (1 - 2 * tone)) *
                            ((1 - colourful) * shared + colourful * own);
        },
        plane, grey, noise_like(plane, colour_grain, random));
  }
}

}  // namespace

void photograph(Image& picture, Image& structure, float harshness, lab::Random& random) {
  if (random.chance(0.6F * harshness)) {
    const float sigma = random.scale(0.45F, 0.8F + 1.2F * harshness);
    for (Image* image : {&picture, &structure}) *image = gaussian_blur(*image, sigma, Context());
  }
  if (random.chance(0.7F * harshness)) add_noise(picture, random);
  if (random.chance(0.5F * harshness)) {
    const float amount = random.uniform(0.2F, 1.1F), radius = random.scale(0.6F, 1.5F);
    for (Image* image : {&picture, &structure}) {
      for (Plane& plane : *image) {
        transform_into(
            plane, Context(),
            [=](float own, float soft) {
              return std::clamp(own + amount * (own - soft), 0.0F, 1.0F);
            },
            plane, gaussian_blur(plane, radius, Context()));
      }
    }
  }
  if (random.chance(0.5F * harshness)) {
    // Halving the colour is part of what a JPEG's outlines look like, and no texture.
    structure = lab::through_jpeg(structure, 100);
    picture = lab::through_jpeg(picture, random.between(65, 96));
    return;
  }
  for (Plane& plane : picture) {
    transform_into(
        plane, Context(), [](float v) { return std::round(std::clamp(v, 0.0F, 1.0F) * 255) / 255; },
        plane);
  }
}

}  // namespace strata::train
