#include "common/legacy/spotted/cleaning.h"

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/light.h"
#include "common/kernels/logistic.h"
#include "common/methods/pattern/windows.h"

namespace strata::legacy {
namespace {

// Each blur is applied to the one before. They flatten periods of up to about 2.5, 5 and 11 px.
constexpr std::array kLightBlurPixels{1.1F, 2.3F, 5.3F};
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

void climb(Cleaning::Ladder& ladder) {
  for (size_t i = 0; i < kLightBlurPixels.size(); ++i)
    ladder[i + 1] = gaussian_blur(ladder[i], kLightBlurPixels[i], Context());
}

// Each block's tone less its evidence, in opponent colours.
Image block_tones(const Image& light, const Image& evidence) {
  Image tones = values_of(block_means(light));
  turn_to_opponent(tones, Context());
  return difference(tones, block_means(evidence), Context());
}

// The rung that the gates choose at each pixel of `part`.
Plane chosen_rung(const Cleaning::Ladder& ladder, int channel, const Image& said,
                  const Rect& part) {
  Plane mixed(part.width, part.height);
  for (int y = 0; y < part.height; ++y) {
    const auto rung = [&](int i) { return ladder[i][channel].row(part.y + y) + part.x; };
    const auto gate = [&](int i) { return said[Cleaning::kBlurGates + i].row(y); };
    const float *a = rung(0), *b = rung(1), *c = rung(2), *d = rung(3);
    const float *first = gate(0), *second = gate(1), *third = gate(2);
    float* __restrict to = mixed.row(y);
    for (int x = 0, width = part.width; x < width; ++x)
      to[x] =
          a[x] + first[x] * (b[x] - a[x] + second[x] * (c[x] - b[x] + third[x] * (d[x] - c[x])));
  }
  return mixed;
}

// Each of the network's outputs as a plane of `part`.
Image spread_out(const Tensor& output, const Plane& units, const Rect& part) {
  Image planes(part.width, part.height, Cleaning::kOutputs);
  for (int y = 0; y < part.height; ++y) {
    const float* blocks = output.at(0, (part.y + y) / 2) + (part.y + y) % 2 * 2;
    for (int k = 0; k < Cleaning::kOutputs; ++k) {
      float* to = planes[k].row(y) - part.x;
      for (int x = part.x, end = part.right(); x < end; ++x)
        to[x] = blocks[(x >> 1) * kCleaner.outputs + 4 * k + (x & 1)];
      const float* unit = units.row((part.y + y) / 2);
      for (int x = part.x; k < Cleaning::kBlurGates && x < part.right(); ++x) to[x] *= unit[x >> 1];
    }
  }
  return planes;
}

}  // namespace

void Cleaning::encode(const Image& scan, Image evidence, float dots, Tensor& input) {
  const Context context;
  lights_[0] = light_of(scan.copy());
  evidence_[0] = std::move(evidence);
  climb(lights_);
  climb(evidence_);
  const Image tone = block_tones(lights_[2], evidence_[2]),
              coarse = block_tones(lights_[3], evidence_[3]);
  Image sharp = scan.copy();
  turn_to_opponent(sharp, context);

  input.reshape(tone.width(), tone.height(), kCleaner.inputs);
  Plane power(input.width(), input.height(), 0);
  for (int y = 0; y < input.height(); ++y) {
    std::fill_n(input.at(0, y), input.width() * kCleaner.inputs, 0.0F);
    for (int c = 0; c < scan.channels(); ++c) {
      const std::array<const float*, 2> pixels{sharp[c].row(2 * y), sharp[c].row(2 * y + 1)};
      const std::array<const float*, 2> peaks{evidence_[0][c].row(2 * y),
                                              evidence_[0][c].row(2 * y + 1)};
      const float *tones = tone[c].row(y), *wider = coarse[c].row(y);
      const float gain = c == 0 ? 1 : kColourGain;
      float *out = input.at(0, y), *sums = power.row(y);
      for (int x = 0, width = input.width(); x < width; ++x, out += kCleaner.inputs) {
        const float step = tones[x] - wider[x];
        float sum = step * step;
        for (int p = 0; p < 4; ++p) {
          const float peak = peaks[p / 2][2 * x + p % 2],
                      rest = pixels[p / 2][2 * x + p % 2] - peak - tones[x];
          out[4 * c + p] = gain * rest;
          out[12 + 4 * c + p] = gain * kEvidenceGain * peak;
          sum += (rest * rest + kEvidencePowerShare * peak * peak) / 4;
        }
        sums[x] += sum;
        out[24 + c] = gain * kBlurStepGain * step;
        out[27 + c] = gain * 2 * tones[x] - (c == 0 ? 1 : 0);
      }
    }
  }

  units_ = gaussian_blur(power, kAmplitudeBlurBlocks, context);
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      const float amplitude = std::sqrt(std::max(units_.at(x, y), 0.0F)) + kLeastCleanAmplitude;
      float* out = input.at(x, y);
      std::transform(out, out + 27, out,
                     [scale = 1 / amplitude](float value) { return scale * value; });
      out[30] = 0.6F * std::log(amplitude / kUsualAmplitude);
      // Never 0, so it also shows where the picture ends.
      out[31] = 0.7F + 0.4F * dots;
      units_.at(x, y) = kCorrectionPerAmplitude * amplitude;
    }
  }
}

Image Cleaning::decode(const Tensor& output, const Image& scan, const Rect& part,
                       float lean) const {
  Image said = spread_out(output, units_, part);
  for (int k = kBlurGates; k < kEvidenceShare; ++k) open_gates(said[k], lean);
  open_gates(said[kPresence], 0);

  Image change(part.width, part.height, scan.channels());
  for (int c = 0; c < change.channels(); ++c) {
    transform_into(
        change[c], Context(),
        [](float peaks, float share, float correction) {
          return correction - (1 + share / 4) * peaks;
        },
        chosen_rung(evidence_, c, said, part), said[kEvidenceShare], said[kCorrection + c]);
  }
  turn_from_opponent(change, Context());
  for (int c = 0; c < change.channels(); ++c) {
    Plane mixed = chosen_rung(lights_, c, said, part);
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

}  // namespace strata::legacy
