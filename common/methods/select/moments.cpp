#include "common/methods/select/moments.h"

#include <cmath>

#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"

namespace strata {
namespace {

enum Sum { kSquaredSlope, kSlope, kTurnedCosine, kTurnedSine, kSquaredDetail, kCubedDetail, kSums };

// In the pixels and the blocks of each octave.
constexpr float kDetailBlurPixels = 2, kPoolingBlocks = 2;
// A slope far below this is noise, and has no shape.
constexpr float kFaintSlope = 0.008F, kUsualSlope = 0.08F;

Image block_means(const Plane& plane) {
  const Plane blurred = gaussian_blur(plane, kDetailBlurPixels, Context());
  Image means(plane.width() / 2, plane.height() / 2, kSums);
  for (int y = 0; y < means.height(); ++y) {
    for (int x = 0; x < means.width(); ++x) {
      std::array<float, kSums> sums{};
      for (int pixel = 0; pixel < 4; ++pixel) {
        const int u = 2 * x + pixel % 2, v = 2 * y + pixel / 2;
        const int right = std::min(u + 1, plane.width() - 1),
                  below = std::min(v + 1, plane.height() - 1);
        const float falling = plane.at(right, below) - plane.at(u, v),
                    rising = plane.at(right, v) - plane.at(u, below);
        const float squared = falling * falling + rising * rising,
                    detail = plane.at(u, v) - blurred.at(u, v);
        sums[kSquaredSlope] += squared;
        sums[kSlope] += std::sqrt(squared);
        sums[kTurnedCosine] += falling * falling - rising * rising;
        sums[kTurnedSine] += 2 * falling * rising;
        sums[kSquaredDetail] += detail * detail;
        sums[kCubedDetail] += detail * detail * detail;
      }
      for (int i = 0; i < kSums; ++i) means[i].at(x, y) = sums[i] / 4;
    }
  }
  return means;
}

Image moments_of_octave(const Plane& plane) {
  const Image means = gaussian_blur(block_means(plane), kPoolingBlocks, Context());
  Image moments(means.width(), means.height(), kTextureMoments);
  for (int y = 0; y < means.height(); ++y) {
    for (int x = 0; x < means.width(); ++x) {
      const auto mean = [&](Sum sum) { return means[sum].at(x, y); };
      constexpr float kFaint = kFaintSlope * kFaintSlope;
      const float slope = mean(kSlope) + kFaintSlope, squared = mean(kSquaredSlope) + kFaint,
                  variance = mean(kSquaredDetail) + kFaint / 4;
      const float turned = std::sqrt(mean(kTurnedCosine) * mean(kTurnedCosine) +
                                     mean(kTurnedSine) * mean(kTurnedSine));
      const float skew = mean(kCubedDetail) / (variance * std::sqrt(variance));
      moments[kLogSlope].at(x, y) = 0.6F * std::log(slope / kUsualSlope);
      moments[kCoherence].at(x, y) = 2 * turned / squared - 0.8F;
      moments[kSkew].at(x, y) = 1.5F * skew / (1 + std::abs(skew));
      moments[kSparsity].at(x, y) = 1.5F - 2 * mean(kSlope) * mean(kSlope) / squared;
    }
  }
  return moments;
}

}  // namespace

Image texture_moments(const Plane& log_brightness) {
  const Rect blocks = log_brightness.bounds().reduced(1);
  Image all(0, 0, kMomentOctaves * kTextureMoments);
  Doubler doubler;
  Plane reduced;
  for (int octave = 0; octave < kMomentOctaves; ++octave) {
    if (octave > 0) reduced = halve(octave == 1 ? log_brightness : reduced, Context());
    const Image moments = moments_of_octave(octave == 0 ? log_brightness : reduced);
    for (int i = 0; i < kTextureMoments; ++i)
      doubler.enlarge(moments[i], octave, blocks, all[kTextureMoments * octave + i]);
  }
  return all;
}

}  // namespace strata
