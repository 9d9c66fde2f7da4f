#include "common/methods/skin/reading.h"

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"

namespace strata {
namespace {

constexpr float kLocalMeanBlocks = 5;
// Fainter differences than this are passed on as they are, and stronger ones by their root.
constexpr float kFaintDensity = 0.05F;

float eased(float difference) {
  return 2 * difference / std::sqrt(std::abs(difference) + kFaintDensity);
}

}  // namespace

void encode_for_reader(const Image& picture, const Colour& sample, Tensor& input) {
  input.reshape(picture.width() / 2, picture.height() / 2, kSkinReader.inputs);
  const Colour usual{density_of(sample[0]), density_of(sample[1]), density_of(sample[2])};
  Image means(input.width(), input.height(), 3);
  for (Plane& plane : means) plane.fill(0);
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      Colour own;
      for (int c = 0; c < 3; ++c)
        own[c] = density_of(picture[c % picture.channels()].at(x, y)) - usual[c];
      // Darkness, blood and tan.
      const Colour parts{(own[0] + own[1] + own[2]) / 3, 2 * (own[1] - own[0]),
                         2 * (own[2] - own[1])};
      for (int c = 0; c < 3; ++c) {
        input.at(x / 2, y / 2)[4 * c + y % 2 * 2 + x % 2] = parts[c];
        means[c].at(x / 2, y / 2) += parts[c] / 4;
      }
    }
  }
  means = gaussian_blur(means, kLocalMeanBlocks, Context());
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      float* out = input.at(x, y);
      for (int i = 0; i < 12; ++i) out[i] = eased(out[i] - means[i / 4].at(x, y));
      for (int c = 0; c < 3; ++c) out[12 + c] = eased(means[c].at(x, y)) / 2;
      // Never 0, so it shows where the picture ends.
      out[15] = 0.5F;
    }
  }
}

}  // namespace strata
