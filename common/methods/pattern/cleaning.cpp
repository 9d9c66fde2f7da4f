#include "common/methods/pattern/cleaning.h"

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/light.h"
#include "common/kernels/logistic.h"
#include "common/methods/pattern/windows.h"

namespace strata {
namespace {

// Each blur is applied to the one before. They flatten periods of up to about 2.5, 5 and 11 px.
constexpr float kSoftBlurPixels = 1.1F;
constexpr std::array kToneBlurBlocks{1.05F, 2.65F};
// The local amplitude is that of what the evidence leaves, with this share of the evidence's power,
// over a Gaussian of so many blocks. It is never under about one 8-bit code.
constexpr float kEvidencePowerShare = 0.15F;
constexpr float kAmplitudeBlurBlocks = 3;
constexpr float kLeastCleanAmplitude = 0.004F;
constexpr float kCorrectionPerAmplitude = 0.4F;
// These bring each input to a deviation of about 1.
constexpr float kEvidenceGain = 0.6F, kBlurStepGain = 1.5F, kColourGain = 2;
constexpr float kUsualAmplitude = 0.04F;
// A presence this near to 0 or 1 counts as that.
constexpr float kSurePresence = 0.03F;
// The first of each group of inputs.
enum CleanerInput {
  kRestInputs = 0,
  kEvidenceInputs = 12,
  kStepInputs = 24,
  kToneInputs = 27,
  kLogAmplitudeInput = 30,
  kDotsInput
};

// Writes all that needs no amplitude, and returns each block's power. All is in opponent colours.
Plane put_blocks(const Image& sharp, const Image& evidence, const std::array<Image, 2>& tones,
                 Tensor& input) {
  Plane power(input.width(), input.height(), 0);
  for (int y = 0; y < input.height(); ++y) {
    std::fill_n(input.at(0, y), input.width() * kCleaner.inputs, 0.0F);
    for (int c = 0; c < sharp.channels(); ++c) {
      const std::array pixels{sharp[c].row(2 * y), sharp[c].row(2 * y + 1)};
      const std::array peaks{evidence[c].row(2 * y), evidence[c].row(2 * y + 1)};
      const float *tone = tones[0][c].row(y), *wider = tones[1][c].row(y);
      const float gain = c == 0 ? 1 : kColourGain;
      float *out = input.at(0, y), *sums = power.row(y);
      for (int x = 0, width = input.width(); x < width; ++x, out += kCleaner.inputs) {
        const float step = tone[x] - wider[x];
        float sum = step * step;
        for (int p = 0; p < 4; ++p) {
          const float peak = peaks[p / 2][2 * x + p % 2],
                      rest = pixels[p / 2][2 * x + p % 2] - peak - tone[x];
          out[kRestInputs + 4 * c + p] = gain * rest;
          out[kEvidenceInputs + 4 * c + p] = gain * kEvidenceGain * peak;
          sum += (rest * rest + kEvidencePowerShare * peak * peak) / 4;
        }
        sums[x] += sum;
        out[kStepInputs + c] = gain * kBlurStepGain * step;
        out[kToneInputs + c] = gain * 2 * tone[x] - (c == 0 ? 1 : 0);
      }
    }
  }
  return power;
}

// Each of the outputs for pixels, as a plane of these blocks.
Image planes_said(const Tensor& output, const Plane& units, const Rect& blocks) {
  Image planes(2 * blocks.width, 2 * blocks.height, Cleaning::kWideGate);
  for (int y = 0; y < planes.height(); ++y) {
    const float* unit = units.row(blocks.y + y / 2) + blocks.x;
    for (int k = 0; k < planes.channels(); ++k) {
      const float* said = output.at(blocks.x, blocks.y + y / 2) + 4 * k + y % 2 * 2;
      float* to = planes[k].row(y);
      for (int x = 0; x < blocks.width; ++x, said += kCleaner.outputs) {
        const float scale = k < Cleaning::kSoftGate ? unit[x] : 1;
        to[2 * x] = scale * said[0];
        to[2 * x + 1] = scale * said[1];
      }
    }
  }
  return planes;
}

float mixed(float from, float to, float share) { return from + share * (to - from); }
float unit_range(float value) { return std::min(1.0F, std::max(0.0F, value)); }

}  // namespace

void Cleaning::encode(const Image& scan, Image evidence, const Plane& dots, Tensor& input) {
  const Context context;
  auto& [soft, peaks, soft_peaks, tones, units] = choices_;
  soft = gaussian_blur(light_of(scan.copy()), kSoftBlurPixels, context);
  peaks = std::move(evidence);
  soft_peaks = gaussian_blur(peaks, kSoftBlurPixels, context);
  Image light = block_means(soft), wide_peaks = block_means(soft_peaks);
  soft = values_of(std::move(soft));
  for (size_t i = 0; i < tones.size(); ++i) {
    light = gaussian_blur(light, kToneBlurBlocks[i], context);
    wide_peaks = gaussian_blur(wide_peaks, kToneBlurBlocks[i], context);
    tones[i] = values_of(light.copy());
    turn_to_opponent(tones[i], context);
    tones[i] = difference(tones[i], wide_peaks, context);
  }
  Image sharp = scan.copy();
  turn_to_opponent(sharp, context);

  input.reshape(light.width(), light.height(), kCleaner.inputs);
  units = gaussian_blur(put_blocks(sharp, peaks, tones, input), kAmplitudeBlurBlocks, context);
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      const float amplitude = std::sqrt(std::max(units.at(x, y), 0.0F)) + kLeastCleanAmplitude;
      float* out = input.at(x, y);
      std::transform(out, out + kToneInputs, out,
                     [scale = 1 / amplitude](float value) { return scale * value; });
      out[kLogAmplitudeInput] = 0.6F * std::log(amplitude / kUsualAmplitude);
      // Never 0, so it also shows where the picture ends.
      out[kDotsInput] = 0.7F + 0.4F * dots.at(x, y);
      units.at(x, y) = kCorrectionPerAmplitude * amplitude;
    }
  }
  for (Image& tone : tones) turn_from_opponent(tone, context);
}

Image Cleaning::decode(const Tensor& output, const Image& scan, const Rect& part,
                       float lean) const {
  const Context context;
  const Rect blocks = blocks_for(part).intersection(choices_.units.bounds());
  const Rect pixels{2 * blocks.x, 2 * blocks.y, 2 * blocks.width, 2 * blocks.height};
  Image said = planes_said(output, choices_.units, blocks);
  Plane wide(blocks.width, blocks.height);
  for (int y = 0; y < blocks.height; ++y) {
    for (int x = 0; x < blocks.width; ++x)
      wide.at(x, y) = output.at(blocks.x + x, blocks.y + y)[4 * kWideGate];
  }
  for (Plane* gate : {&said[kSoftGate], &said[kToneGate], &wide}) open_gates(*gate, lean);
  open_gates(said[kPresence], 0);

  Image change(0, 0, scan.channels());
  for (int c = 0; c < change.channels(); ++c) {
    change[c] = transform(
        context,
        [](float correction, float peaks, float soft_peaks, float soft, float toned, float share) {
          return correction - (1 + share / 4) * mixed(peaks, (1 - toned) * soft_peaks, soft);
        },
        said[kCorrection + c], crop(choices_.evidence[c], pixels),
        crop(choices_.soft_evidence[c], pixels), said[kSoftGate], said[kToneGate],
        said[kEvidenceShare]);
  }
  turn_from_opponent(change, context);
  for (int c = 0; c < change.channels(); ++c) {
    const Plane tones = transform(
        context, [](float a, float b, float gate) { return mixed(a, b, gate); },
        crop(choices_.tones[0][c], blocks), crop(choices_.tones[1][c], blocks), wide);
    transform_into(
        change[c], context,
        [](float added, float before, float blurred, float tone, float soft, float toned,
           float presence) {
          const float clean = added + mixed(before, mixed(blurred, tone, toned), soft);
          return unit_range((presence - kSurePresence) / (1 - 2 * kSurePresence)) *
                 (unit_range(clean) - before);
        },
        change[c], crop(scan[c], pixels), crop(choices_.soft[c], pixels),
        enlarge(tones, 2, pixels, context, Kernel::kLinear), said[kSoftGate], said[kToneGate],
        said[kPresence]);
  }
  return crop(change, part.within(pixels));
}

}  // namespace strata
