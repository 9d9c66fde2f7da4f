#include "common/methods/split/finding.h"

#include <algorithm>
#include <cmath>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/line_smoothing.h"
#include "common/kernels/octave.h"

namespace strata {
namespace {

// strata_train/split.py has the numbers of the output too.
enum FinderInput {
  kFineInput = 0,  // By pixel, and then by opponent colour.
  kToneInput = 12,
  kLimitInput = 15,
  kStrengthInput,
  kInsideInput,  // Never 0, so it shows where the picture ends.
  kHalfTextureInput,
  kHalfEdgesInput = 21,  // Of the half-size structure, at two scales.
  kAdvisedInput = 27,
  kOwnScalesInput,
  kAmplitudeInput,  // Of the fine detail, and of the half-size texture.
  kInsistenceInput = kAmplitudeInput + 2,
};
// After the correction, which is laid out as the fine detail is, each has one for each pixel.
enum FinderOutput { kGateOutputs = 12, kTieOutputs = 24 };

constexpr float kFineBlurPixels = 3;
// These bring each input to a deviation of about a half.
constexpr float kFineGain = 6;
constexpr std::array kHalfEdgeBlurs{1.2F, 4.0F}, kHalfEdgeGains{10.0F, 5.0F};
constexpr float kUsualDetail = 0.02F;
// Without an earlier octave's advice, the half-size texture is what this share of the limit blurs.
constexpr float kBlurPerLimit = 1 / 6.0F;

constexpr float kMostCorrectionGain = 0.1F;
// Where the detail is far fainter than this there is no correction, so flat colour stays exactly.
constexpr float kFaintDetail = 0.001F;
// What the blurs' rounding can make of flat colour.
constexpr float kRoundingDetail = 2e-6F;
constexpr float kDetailReachBlocks = 4;
// An output of 0 leaves these gates about shut, and the ties loose.
constexpr std::array kGateLeans{0.0F, -3.0F, -3.0F};
constexpr float kTieLean = -10, kTieSlope = 3;
// It smooths as a blur of 35 px does.
constexpr float kFirmestTie = 600;
// Of the ties, for each pass along rows and columns. The second hides the first one's streaks.
constexpr std::array kPassShares{0.8F, 0.2F};

inline Colour opponent_of(const Image& image, int x, int y) {
  if (image.channels() == 1) return {image[0].at(x, y), 0, 0};
  return to_opponent(image[0].at(x, y), image[1].at(x, y), image[2].at(x, y));
}

Image doubled(const Image& half) {
  Image whole(0, 0, half.channels());
  Doubler doubler;
  for (int c = 0; c < half.channels(); ++c)
    doubler.enlarge(half[c], 1, {0, 0, 2 * half.width(), 2 * half.height()}, whole[c]);
  return whole;
}

Image less_its_blur(const Image& image, float sigma) {
  return difference(image, gaussian_blur(image, sigma, Context()), Context());
}

}  // namespace

Image turned_round(Image image) {
  for (Plane& plane : image) {
    for (int y = 0; y < plane.height(); ++y)
      std::reverse(plane.row(y), plane.row(y) + plane.width());
    for (int y = 0; 2 * y + 1 < plane.height(); ++y)
      std::swap_ranges(plane.row(y), plane.row(y) + plane.width(),
                       plane.row(plane.height() - 1 - y));
  }
  return image;
}

void join_looks(Image& found, Image found_turned) {
  const Image again = turned_round(std::move(found_turned));
  for (int c = 0; c < found.channels(); ++c)
    transform_into(
        found[c], Context(), [](float a, float b) { return (a + b) / 2; }, found[c], again[c]);
}

void Finding::encode(const Image& picture, const Image* half_texture, const Question& question,
                     Tensor& input) {
  const Context context;
  const Image half = halve(picture, context);
  const Image guessed = half_texture == nullptr
                            ? less_its_blur(half, std::max(1.0F, kBlurPerLimit * question.limit))
                            : Image();
  const Image& coarse = half_texture == nullptr ? guessed : *half_texture;
  details_ = {less_its_blur(picture, kFineBlurPixels), difference(picture, doubled(half), context),
              doubled(coarse)};
  const Image structure = difference(half, coarse, context);
  const std::array edges{less_its_blur(structure, kHalfEdgeBlurs[0]),
                         less_its_blur(structure, kHalfEdgeBlurs[1])};

  input.reshape(half.width(), half.height(), kFinder.inputs);
  Image amplitudes(half.width(), half.height(), 2);
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      float* out = input.at(x, y);
      const auto put = [out](int first, const Colour& colour, float gain) {
        for (int c = 0; c < 3; ++c) out[first + c] = gain * colour[c];
        return std::abs(colour[0]) + (std::abs(colour[1]) + std::abs(colour[2])) / 2;
      };
      Colour tone{-1, 0, 0};
      float fine = 0;
      for (int pixel = 0; pixel < 4; ++pixel) {
        const int u = 2 * x + pixel % 2, v = 2 * y + pixel / 2;
        const Colour own = opponent_of(picture, u, v), detail = opponent_of(details_[0], u, v);
        fine += put(kFineInput + 3 * pixel, detail, kFineGain) / 4;
        for (int c = 0; c < 3; ++c) tone[c] += (own[c] - detail[c]) / 2;
      }
      // It has learnt nothing of what is brighter than white.
      tone[0] = std::clamp(tone[0], -1.0F, 1.0F);
      put(kToneInput, tone, 1);
      amplitudes[0].at(x, y) = fine;
      amplitudes[1].at(x, y) = put(kHalfTextureInput, opponent_of(coarse, x, y), kFineGain);
      for (int i = 0; i < 2; ++i)
        put(kHalfEdgesInput + 3 * i, opponent_of(edges[i], x, y), kHalfEdgeGains[i]);
    }
  }

  amplitudes = gaussian_blur(amplitudes, kDetailReachBlocks, context);
  const float limit =
      0.5F *
      std::log2(std::clamp(question.limit, Question::kLeastLimit, Question::kMostLimit) / 10);
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      float* out = input.at(x, y);
      out[kLimitInput] = limit;
      out[kStrengthInput] = 2 * question.strength - 1;
      out[kInsideInput] = 0.5F;
      out[kAdvisedInput] = half_texture == nullptr ? -0.5F : 0.5F;
      out[kOwnScalesInput] = question.own_scales ? 0.5F : -0.5F;
      for (int i = 0; i < 2; ++i)
        out[kAmplitudeInput + i] =
            0.4F * std::log((amplitudes[i].at(x, y) + kFaintDetail) / kUsualDetail);
      out[kInsistenceInput] = 3 * question.insistence;
    }
  }
  gains_ = transform(
      context,
      [](float fine, float wide) {
        const float detail = std::max(0.0F, fine + wide - kRoundingDetail);
        return kMostCorrectionGain * detail / (detail + kFaintDetail);
      },
      amplitudes[0], amplitudes[1]);
}

Image Finding::decode(const Tensor& output, const Image& picture) const {
  const int channels = picture.channels();
  Image structure = image_like(picture), ties(picture.width(), picture.height(), 2);
  for (int y = 0; y < picture.height(); ++y) {
    for (int x = 0; x < picture.width(); ++x) {
      const int pixel = y % 2 * 2 + x % 2;
      const float *said = output.at(x / 2, y / 2), *own = said + 3 * pixel;
      const Colour correction =
          channels == 1 ? Colour{own[0]} : from_opponent({own[0], own[1], own[2]});
      std::array<float, 3> gates;
      for (int i = 0; i < 3; ++i) {
        const float open = said[kGateOutputs + 4 * i + pixel] + kGateLeans[i];
        gates[i] = 0.5F + 0.5F * open / std::sqrt(1 + open * open);
      }
      for (int c = 0; c < channels; ++c) {
        float value = picture[c].at(x, y) - gains_.at(x / 2, y / 2) * correction[c];
        for (int i = 0; i < 3; ++i) value -= gates[i] * details_[i][c].at(x, y);
        structure[c].at(x, y) = value;
      }
      for (int i = 0; i < 2; ++i) {
        const float logit = kTieSlope * said[kTieOutputs + 4 * i + pixel] + kTieLean;
        ties[i].at(x, y) = kFirmestTie / (1 + std::exp(std::min(-logit, 30.0F)));
      }
    }
  }
  for (const float share : kPassShares) {
    smooth_rows(structure, ties[0], share);
    smooth_columns(structure, ties[1], share);
  }
  return difference(picture, structure, Context());
}

Image Finding::find(const Network& finder, const Image& picture, const Image* half_texture,
                    const Question& question, const Context& context) {
  encode(picture, half_texture, question, tensors_[0]);
  finder.run(tensors_, context);
  return decode(tensors_.back(), picture);
}

}  // namespace strata
