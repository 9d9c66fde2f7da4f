#include "tools/train/select/light.h"

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "tools/lab/metrics.h"
#include "tools/train/shared/lattice.h"

namespace strata::train {

void cast_shadow(const Plane& share, Image& image, lab::Random& random) {
  const float depth = random.uniform(0.15F, 0.6F), blue = random.uniform(-0.03F, 0.08F);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        image[c], Context(),
        [loss = depth * (1 + blue * (1 - c))](float value, float shade) {
          return value * (1 - loss * shade);
        },
        image[c], share);
  }
}

Image lit_as(const Image& photo, const Plane& matte, const Image& surface, lab::Random& random) {
  constexpr float kBlack = 0.06F;
  const float sigma = random.scale(2.5F, 12), tinted = random.uniform(0.1F, 0.7F);
  const Plane weights = gaussian_blur(matte, sigma, Context());
  Image light = image_like(photo);
  for (int c = 0; c < 3; ++c) {
    const Plane inside = transform(Context(), std::multiplies(), photo[c], matte);
    const auto mean = static_cast<float>(lab::mean(inside) / (lab::mean(matte) + 1e-9));
    transform_into(
        light[c], Context(),
        [=](float sum, float weight) {
          return std::clamp((sum / (weight + 1e-4F) + kBlack) / (mean + kBlack), 0.25F, 1.7F);
        },
        gaussian_blur(inside, sigma, Context()), weights);
  }
  const Plane grey = brightness(light, Context());
  for (int c = 0; c < 3; ++c) {
    transform_into(
        light[c], Context(),
        [=](float own, float shared, float value) {
          return std::min(1.0F, value * std::lerp(shared, own, tinted));
        },
        light[c], grey, surface[c]);
  }
  return light;
}

void mix_light(Image& picture, lab::Random& random) {
  const Plane share = slow_noise(picture.width(), random.scale(200, 700), random);
  const float warm = random.uniform(0.02F, 0.09F), green = 0.012F * random.normal(),
              lighter = 0.15F * random.normal();
  for (int c = 0; c < 3; ++c) {
    transform_into(
        picture[c], Context(),
        [slope = lighter + warm * (1 - c) + (c == 1 ? green : 0)](float value, float side) {
          return std::clamp(value * (1 + slope * std::clamp(1.5F * side, -1.0F, 1.0F)), 0.0F, 1.0F);
        },
        picture[c], share);
  }
}

}  // namespace strata::train
