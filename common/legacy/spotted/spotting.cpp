#include "common/legacy/spotted/spotting.h"

#include <array>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"

namespace strata::legacy {
namespace {

// Detail is measured in the local amplitude, plus this. It is about an 8-bit picture's rounding.
constexpr float kLeastSpotAmplitude = 0.002F;
constexpr float kLeastSpotEnergy = kLeastSpotAmplitude * kLeastSpotAmplitude / 4;
constexpr float kSpotDetailBlurPixels = 2;

// What is averaged over each block. A tensor is xx, yy and xy of the slopes.
enum Moment {
  kPictureTensor = 0,
  kEvidenceTensor = 3,
  kRestTensor = 6,
  kDetailEnergy = 9,
  kEvidenceEnergy,
  kEvidenceMean,
  kBlockTone,
  kMoments
};

Image block_moments(const Plane& grey, const Plane& detail, const Plane& evidence) {
  constexpr int kBlock = kSpotterBlockPixels;
  const int width = grey.width(), height = grey.height();
  const Plane rest = transform(Context(), std::minus(), grey, evidence);
  Image means(width / kBlock, height / kBlock, kMoments);
  Plane sums(width, kMoments);
  for (int top = 0; top < height; top += kBlock) {
    sums.fill(0);
    for (int y = top; y < top + kBlock; ++y) {
      for (const auto& [plane, tensor] :
           {std::pair{&grey, kPictureTensor}, {&evidence, kEvidenceTensor}, {&rest, kRestTensor}}) {
        const float *row = plane->row(y), *below = plane->row(std::min(y + 1, height - 1));
        float* __restrict xx = sums.row(tensor);
        float* __restrict yy = sums.row(tensor + 1);
        float* __restrict xy = sums.row(tensor + 2);
        for (int x = 0; x < width - 1; ++x) {
          const float across = row[x + 1] - row[x], down = below[x] - row[x];
          xx[x] += across * across;
          yy[x] += down * down;
          xy[x] += (across + below[x + 1] - below[x]) * (down + below[x + 1] - row[x + 1]) / 4;
        }
      }
      const auto add = [&](Moment moment, const Plane& plane, auto f) {
        std::transform(plane.row(y), plane.row(y) + width, sums.row(moment), sums.row(moment),
                       [f](float value, float sum) { return sum + f(value); });
      };
      const auto square = [](float value) { return value * value; };
      add(kDetailEnergy, detail, square);
      add(kEvidenceEnergy, evidence, square);
      add(kEvidenceMean, evidence, std::identity());
      add(kBlockTone, grey, std::identity());
    }
    for (int moment = 0; moment < kMoments; ++moment) {
      const float* sum = sums.row(moment);
      float* mean = means[moment].row(top / kBlock);
      for (int x = 0; x < width / kBlock; ++x)
        mean[x] = (sum[4 * x] + sum[4 * x + 1] + sum[4 * x + 2] + sum[4 * x + 3]) / 16;
    }
  }
  return means;
}

}  // namespace

void encode_for_spotter(const Plane& grey, const Plane& evidence, Tensor& input) {
  constexpr int kBlock = kSpotterBlockPixels;
  const Context context;
  const Plane detail =
      transform(context, std::minus(), grey, gaussian_blur(grey, kSpotDetailBlurPixels, context));
  Image moments = block_moments(grey, detail, evidence);
  for (int moment = 0; moment < kEvidenceMean; ++moment)
    moments[moment] = gaussian_blur(moments[moment], 0.8F, context);
  const Plane coarse = transform(context, std::minus(), moments[kBlockTone],
                                 gaussian_blur(moments[kBlockTone], 2.5F, context));
  const Plane coarse_energy =
      gaussian_blur(transform(context, std::multiplies(), coarse, coarse), 2, context);

  input.reshape(moments.width(), moments.height(), kSpotter.inputs);
  for (int y = 0; y < input.height(); ++y) {
    for (int x = 0; x < input.width(); ++x) {
      const auto moment = [&](int index) { return moments[index].at(x, y); };
      const auto amplitude_of = [](float energy) {
        return std::sqrt(std::max(energy, 0.0F)) + kLeastSpotAmplitude;
      };
      float* out = input.at(x, y);
      const float amplitude = amplitude_of(moment(kDetailEnergy));
      for (int j = 0; j < kBlock; ++j) {
        for (int i = 0; i < kBlock; ++i)
          *out++ = detail.at(kBlock * x + i, kBlock * y + j) * (0.5F / amplitude);
      }
      const float slopes = moment(kPictureTensor) + moment(kPictureTensor + 1) + kLeastSpotEnergy;
      for (const int tensor : {kPictureTensor, kEvidenceTensor, kRestTensor}) {
        const float trace = moment(tensor) + moment(tensor + 1) + kLeastSpotEnergy;
        *out++ = tensor == kPictureTensor ? std::log(trace / (amplitude * amplitude))
                 : tensor == kRestTensor  ? std::log(trace / slopes)
                                          : 1 + 0.4F * std::log(trace / slopes);
        *out++ = (moment(tensor) - moment(tensor + 1)) / trace;
        *out++ = 2 * moment(tensor + 2) / trace;
      }
      const float coarse_amplitude = amplitude_of(coarse_energy.at(x, y));
      for (const float feature :
           {0.5F * std::log(amplitude / 0.02F), 0.5F * std::log(coarse_amplitude / 0.02F),
            0.5F * std::log(amplitude_of(moment(kEvidenceEnergy)) / 0.01F),
            0.5F * coarse.at(x, y) / coarse_amplitude,
            std::clamp(moment(kEvidenceMean) / coarse_amplitude, -3.0F, 3.0F),
            2 * moment(kBlockTone) - 1, 0.5F})
        *out++ = feature;
    }
  }
}

}  // namespace strata::legacy
