#include "common/pattern/cleaning.h"

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/light.h"
#include "common/pattern/windows.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/pattern/cleaning.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

// plane = 1 / (1 + e^−(plane + lean)).
void open_gates(Plane& plane, float lean) {
  for (int y = 0; y < plane.height(); ++y) {
    float* row = plane.row(y);
    for (int x = 0; x < plane.width(); x += lanes()) {
      const Vec logit = first_lanes(load(row + x), plane.width() - x);
      const Vec odds = exponential(hn::Min(hn::Sub(splat(-lean), logit), splat(60)));
      store(hn::Div(splat(1), hn::Add(splat(1), odds)), row + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(open_gates);

namespace {

// Each blur is applied to the one before. They flatten periods of up to about 2.5, 5 and 11 px.
constexpr std::array kLightBlurPixels{1.1F, 2.3F, 5.3F};
// These bring each input to a deviation of about 1.
constexpr float kScanGain = 6, kEvidenceGain = 10, kBlurStepGain = 12, kColourGain = 2.5F;
// A presence this near to 0 or 1 counts as that.
constexpr float kSurePresence = 0.03F;

// The values of each 2×2 block's mean light, in opponent colours.
Image block_tones(const Image& light) {
  Image tones(light.width() / 2, light.height() / 2, light.channels());
  for (int c = 0; c < light.channels(); ++c) {
    for (int y = 0; y < tones.height(); ++y) {
      const float *upper = light[c].row(2 * y), *lower = light[c].row(2 * y + 1);
      float* to = tones[c].row(y);
      for (int x = 0, width = tones.width(); x < width; ++x)
        to[x] = (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]) / 4;
    }
    turn_from_light(tones[c]);
  }
  turn_to_opponent(tones, Context());
  return tones;
}

// Each of the network's outputs as a plane of `part`.
Image spread_out(const Tensor& output, const Rect& part) {
  Image planes(part.width, part.height, Cleaning::kOutputs);
  for (int y = 0; y < part.height; ++y) {
    const float* blocks = output.at(0, (part.y + y) / 2) + (part.y + y) % 2 * 2;
    for (int k = 0; k < Cleaning::kOutputs; ++k) {
      float* to = planes[k].row(y) - part.x;
      for (int x = part.x, end = part.right(); x < end; ++x)
        to[x] = blocks[(x >> 1) * kCleaner.outputs + 4 * k + (x & 1)];
    }
  }
  return planes;
}

}  // namespace

void Cleaning::encode(const Image& scan, const Image& evidence, Tensor& input) {
  lights_[0] = light_of(scan.copy());
  for (size_t i = 0; i < kLightBlurPixels.size(); ++i)
    lights_[i + 1] = gaussian_blur(lights_[i], kLightBlurPixels[i], Context());
  const Image fine = block_tones(lights_[1]), tone = block_tones(lights_[2]),
              coarse = block_tones(lights_[3]);
  Image sharp = scan.copy();
  turn_to_opponent(sharp, Context());

  input.reshape(tone.width(), tone.height(), kCleaner.inputs);
  for (int y = 0; y < input.height(); ++y) {
    std::fill_n(input.at(0, y), input.width() * kCleaner.inputs, 0.0F);
    for (int c = 0; c < scan.channels(); ++c) {
      const std::array pixels{sharp[c].row(2 * y), sharp[c].row(2 * y + 1)};
      const std::array peaks{evidence[c].row(2 * y), evidence[c].row(2 * y + 1)};
      const float *tones = tone[c].row(y), *wider = coarse[c].row(y);
      const float gain = c == 0 ? 1 : kColourGain;
      float* out = input.at(0, y);
      for (int x = 0, width = input.width(); x < width; ++x, out += kCleaner.inputs) {
        for (int p = 0; p < 4; ++p) {
          out[4 * c + p] = gain * kScanGain * (pixels[p / 2][2 * x + p % 2] - tones[x]);
          out[12 + 4 * c + p] = gain * kEvidenceGain * peaks[p / 2][2 * x + p % 2];
        }
        out[24 + c] = gain * 2 * tones[x] - (c == 0 ? 1 : 0);
        out[27 + c] = gain * kBlurStepGain * (tones[x] - wider[x]);
        if (c > 0) continue;
        out[30] = kBlurStepGain * (fine[0].at(x, y) - tones[x]);
        // It shows where the picture ends.
        out[31] = 0.5F;
      }
    }
  }
}

Image Cleaning::decode(const Tensor& output, const Image& scan, const Image& evidence,
                       const Rect& part, float lean) const {
  Image said = spread_out(output, part);
  for (int k = kBlurGates; k < kEvidenceShare; ++k) HWY_DYNAMIC_DISPATCH(open_gates)(said[k], lean);
  HWY_DYNAMIC_DISPATCH(open_gates)(said[kPresence], 0);

  Image change = crop(evidence, part);
  for (int c = 0; c < change.channels(); ++c) {
    transform_into(
        change[c], Context(),
        [](float peaks, float share, float correction) {
          return kCorrectionGain * correction - share * peaks;
        },
        change[c], said[kEvidenceShare], said[kCorrection + c]);
  }
  turn_from_opponent(change, Context());
  for (int c = 0; c < change.channels(); ++c) {
    Plane mixed = crop(lights_[3][c], part);
    for (int i = 2; i >= 0; --i) {
      transform_into(
          mixed, Context(),
          [](float sharp, float soft, float gate) { return sharp + gate * (soft - sharp); },
          crop(lights_[i][c], part), mixed, said[kBlurGates + i]);
    }
    turn_from_light(mixed);
    transform_into(
        change[c], Context(),
        [](float added, float base, float before, float presence) {
          const float share = (presence - kSurePresence) / (1 - 2 * kSurePresence);
          return std::min(1.0F, std::max(0.0F, share)) *
                 (std::min(1.0F, std::max(0.0F, base + added)) - before);
        },
        change[c], mixed, crop(scan[c], part), said[kPresence]);
  }
  return change;
}

}  // namespace strata
#endif
