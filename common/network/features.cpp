#include "common/network/features.h"

#include <cmath>

#include "common/kernels/gaussian.h"

namespace strata {

void encode_picture(const Image& picture, const Plane& limit, float strength, Tensor& input) {
  constexpr float kBlur = 3;
  const Image blurred = gaussian_blur(picture, kBlur, Context());
  const auto colour_at = [](const Image& image, int x, int y) {
    if (image.channels() == 1) return Colour{image[0].at(x, y), 0, 0};
    return to_opponent(image[0].at(x, y), image[1].at(x, y), image[2].at(x, y));
  };
  input.reshape(picture.width() / 2, picture.height() / 2, Network::kInputs);
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      float* out = input.at(x, y);
      Colour mean{-1, 0, 0};
      for (int pixel = 0; pixel < 4; ++pixel) {
        const Colour sharp = colour_at(picture, 2 * x + pixel % 2, 2 * y + pixel / 2);
        const Colour soft = colour_at(blurred, 2 * x + pixel % 2, 2 * y + pixel / 2);
        for (int c = 0; c < 3; ++c) {
          out[3 * pixel + c] = kDetailGain * (sharp[c] - soft[c]);
          mean[c] += soft[c] / 2;
        }
      }
      std::ranges::copy(mean, out + 12);
      out[15] = 0.5F * std::log2(limit.at(2 * x, 2 * y) / 10);
      out[16] = 2 * strength - 1;
      out[17] = 0.5F;
    }
  }
}

}  // namespace strata
