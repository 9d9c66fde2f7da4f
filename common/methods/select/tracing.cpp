#include "common/methods/select/tracing.h"

#include <cmath>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"

namespace strata {
namespace {

// The colours of the two sides are means over a Gaussian of so many blocks.
constexpr float kSideBlurBlocks = 3;
// Smaller differences of colour than this are noise.
constexpr float kLeastTracedContrast = 0.015F;
// The logit of a block that is wholly in the mask.
constexpr float kSureBlockLogit = 3;
// A share this near to 0 or 1 counts as that, so that a plain area needs no further tracing.
constexpr float kSureShare = 0.04F;

float dot(const Colour& a, const Colour& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

// 1 where the mask changes nearby, fading to 0 at kFarthestBlocks.
Plane band_of(const Plane& mask) {
  constexpr int kWindow = 2 * Tracing::kFarthestBlocks - 1;
  const Plane padded = crop(mask, mask.bounds().grown(Tracing::kFarthestBlocks));
  WindowFilter window;
  Plane most, least, band;
  window.max(padded.view(), kWindow, most);
  window.min(padded.view(), kWindow, least);
  transform_into(
      most, Context(), [](float a, float b) { return std::min(1.0F, 4 * (a - b)); }, most, least);
  window.mean(most.view(), 3, band);
  return band;
}

// The local means of the blocks' colours inside the mask, the weight of that, the same outside it,
// and the mean square of the brightness.
enum SideMoment { kInside = 0, kOutside = 4, kSquare = 8, kMeanTone, kSideMoments };

}  // namespace

void Tracing::encode(const Image& picture, const Plane& half_mask, Tensor& input) {
  input.reshape(half_mask.width(), half_mask.height(), kTracer.inputs);
  Image moments(input.width(), input.height(), kSideMoments);
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      float* out = input.at(x, y);
      Colour mean{};
      float square = 0;
      for (int pixel = 0; pixel < 4; ++pixel) {
        const Colour own = opponent_pixel(picture, 2 * x + pixel % 2, 2 * y + pixel / 2);
        for (int c = 0; c < 3; ++c) mean[c] += (out[3 * pixel + c] = own[c]) / 4;
        square += own[0] * own[0] / 4;
      }
      const float share = half_mask.at(x, y);
      for (const auto& [side, part] : {std::pair{kInside, share}, {kOutside, 1 - share}}) {
        // Mixed pixels tell little of either side, and a side that is not there takes all colours.
        const float weight = part * part * part + 0.002F;
        for (int c = 0; c < 3; ++c) moments[side + c].at(x, y) = weight * mean[c];
        moments[side + 3].at(x, y) = weight;
      }
      moments[kSquare].at(x, y) = square;
      moments[kMeanTone].at(x, y) = mean[0];
    }
  }
  moments = gaussian_blur(moments, kSideBlurBlocks, Context());
  band_ = band_of(half_mask);
  logits_ = transform(
      Context(), [](float share) { return kSureBlockLogit * (2 * share - 1); }, half_mask);

  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      const auto moment = [&](int index) { return moments[index].at(x, y); };
      Colour middle, step;
      for (int c = 0; c < 3; ++c) {
        const float in = moment(kInside + c) / moment(kInside + 3),
                    off = moment(kOutside + c) / moment(kOutside + 3);
        middle[c] = (in + off) / 2;
        step[c] = in - off;
      }
      const float floor = kLeastTracedContrast * kLeastTracedContrast;
      const float spread =
          std::max(0.0F, moment(kSquare) - moment(kMeanTone) * moment(kMeanTone)) + floor;
      const float apart = dot(step, step) + floor, scale = 1 / std::sqrt(spread + apart / 4);
      float* out = input.at(x, y);
      std::array<Colour, 4> pixels;
      for (int i = 0; i < 12; ++i) pixels[i / 3][i % 3] = out[i] - middle[i % 3];
      out[8] = out[9] = 0;
      for (int pixel = 0; pixel < 4; ++pixel) {
        // Where it lies between the two sides' colours.
        out[pixel] =
            std::clamp(1.5F * dot(pixels[pixel], step) / (apart + spread / 4), -2.0F, 2.0F);
        out[4 + pixel] = 0.7F * scale * pixels[pixel][0];
        for (int c = 1; c < 3; ++c) out[7 + c] += 0.25F * scale * pixels[pixel][c];
      }
      out[10] = 2 * half_mask.at(x, y) - 1;
      out[11] = 0.4F * scale * step[0];
      out[12] = 0.4F * std::log(apart / spread);
      out[13] = 0.3F * std::log(0.1F * scale);
      out[14] = moment(kInside + 3) - moment(kOutside + 3);
      out[15] = 0.5F;
    }
  }
}

Plane Tracing::trace(const Network& tracer, const Image& picture, const Plane& half_mask) {
  encode(picture, half_mask, tensors_[0]);
  tracer.run(tensors_, Context());
  Plane mask(picture.width(), picture.height());
  for (int y = 0; y < mask.height(); ++y) {
    for (int x = 0; x < mask.width(); ++x) {
      const float before = half_mask.at(x / 2, y / 2), near = band_.at(x / 2, y / 2);
      mask.at(x, y) = before;
      if (near == 0) continue;
      const float logit =
          logits_.at(x / 2, y / 2) + tensors_.back().at(x / 2, y / 2)[y % 2 * 2 + x % 2];
      const float share = (1 / (1 + std::exp(-logit)) - kSureShare) / (1 - 2 * kSureShare);
      mask.at(x, y) += std::min(near, 1.0F) * (std::clamp(share, 0.0F, 1.0F) - before);
    }
  }
  return mask;
}

}  // namespace strata
