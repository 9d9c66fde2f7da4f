#include "common/methods/select/encoding.h"

#include <cmath>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/methods/select/moments.h"

namespace strata {
namespace {

// Added to a value before its logarithm, which would otherwise make much of the noise in black.
constexpr float kBlackOffset = 0.07F;
constexpr float kNearMeanBlocks = 3, kFarMeanBlocks = 14;
// Fainter detail than this is passed on as it is, and stronger by its root. So the grain of a plain
// wall is seen beside the joints of a brick one.
constexpr float kFaintContrast = 0.02F;
constexpr int kFirstMomentInput = kMatcher.inputs - kMomentOctaves * kTextureMoments;

float companded(float contrast) {
  return 1.6F * contrast / std::sqrt(std::abs(contrast) + kFaintContrast);
}

}  // namespace

void encode_for_matcher(const Image& picture, Tensor& input) {
  const Context context;
  Image logs = image_like(picture);
  for (int c = 0; c < picture.channels(); ++c) {
    transform_into(
        logs[c], context,
        [](float value) { return std::log(std::max(value, 0.0F) + kBlackOffset); }, picture[c]);
  }
  input.reshape(picture.width() / 2, picture.height() / 2, kMatcher.inputs);
  Plane tones(input.width(), input.height(), 0), greys(picture.width(), picture.height());
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      const Colour colour = opponent_pixel(logs, x, y);
      float* out = input.at(x / 2, y / 2) + y % 2 * 2 + x % 2;
      out[0] = greys.at(x, y) = colour[0];
      out[4] = companded(0.4F * colour[1]);
      out[8] = companded(0.8F * colour[2]);
      tones.at(x / 2, y / 2) += colour[0] / 4;
    }
  }
  const Plane near = gaussian_blur(tones, kNearMeanBlocks, context),
              far = gaussian_blur(near, kFarMeanBlocks, context);
  const Image moments = texture_moments(greys);
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      float* out = input.at(x, y);
      const float roughness = std::abs(out[0] - out[3]) + std::abs(out[1] - out[2]);
      for (int pixel = 0; pixel < 4; ++pixel) out[pixel] = companded(out[pixel] - near.at(x, y));
      out[12] = companded(near.at(x, y) - far.at(x, y));
      out[13] = tones.at(x, y) + 0.75F;
      out[14] = 0.4F * std::log(roughness / 0.1F + 0.08F);
      // Never 0, so it shows where the picture ends.
      out[15] = 0.5F;
      for (int i = 0; i < moments.channels(); ++i) out[kFirstMomentInput + i] = moments[i].at(x, y);
    }
  }
}

}  // namespace strata
