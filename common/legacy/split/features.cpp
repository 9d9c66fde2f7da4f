#include "common/legacy/split/features.h"

#include <cmath>

#include "common/kernels/gaussian.h"

namespace strata::legacy {

void encode_picture(const Image& picture, const Plane& limit, float strength, Tensor& input) {
  const Image blurred = gaussian_blur(picture, kDetailBlurPixels, Context());
  const auto colour_at = [](const Image& image, int x, int y) {
    if (image.channels() == 1) return Colour{image[0].at(x, y), 0, 0};
    return to_opponent(image[0].at(x, y), image[1].at(x, y), image[2].at(x, y));
  };
  input.reshape(picture.width() / 2, picture.height() / 2, kFirstFinder.inputs);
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

void decode_texture(const Tensor& input, const Tensor& output, const Rect& seen, const Rect& part,
                    Image& texture) {
  for (int y = part.y; y < part.bottom(); ++y) {
    for (int x = part.x; x < part.right(); ++x) {
      const int u = x - seen.x, v = y - seen.y;
      Colour found = texture_of(input.at(u / 2, v / 2), output.at(u / 2, v / 2), v % 2 * 2 + u % 2);
      if (texture.channels() == 1) found[0] = (found[0] + found[1] + found[2]) / 3;
      for (int c = 0; c < texture.channels(); ++c) texture[c].at(x, y) = found[c];
    }
  }
}

void spare_flat_colour(const Tensor& input, const Rect& seen, const Rect& part, Image& texture) {
  constexpr float kMostOverDetail = 12;
  constexpr float kRoundingDetail = 2e-5F;  // What floats leave of a gradient.
  Plane detail(input.width(), input.height());
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      float sum = 0;
      for (int i = 0; i < 12; ++i) sum += std::abs(input.at(x, y)[i]);
      detail.at(x, y) = sum / (4 * kDetailGain);
    }
  }
  detail = gaussian_blur(detail, 2, Context());
  for (Plane& plane : texture) {
    for (int y = part.y; y < part.bottom(); ++y) {
      for (int x = part.x; x < part.right(); ++x) {
        const float most =
            kMostOverDetail *
            std::max(0.0F, detail.at((x - seen.x) / 2, (y - seen.y) / 2) - kRoundingDetail);
        plane.at(x, y) = std::clamp(plane.at(x, y), -most, most);
      }
    }
  }
}

}  // namespace strata::legacy
