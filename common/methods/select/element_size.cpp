#include "common/methods/select/element_size.h"

#include <cmath>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"

namespace strata {
namespace {

// Elements of this many σ have most of their contrast between the blurs of σ and √2 σ.
constexpr float kElementSigmas = 3;
// A texture's contrast has a peak, which stands out by this ratio from the finer scales. That of
// shading and folds only grows with the scale.
constexpr float kPeakRatio = 1.2F;
// A size is so many times the scale of that peak.
constexpr float kSizePerPeak = 2.2F;
// A scale counts only if so many of its elements fit into the surface.
constexpr float kLeastElements = 12;
// Of the mean logarithm; less is not seen.
constexpr float kLeastElementContrast = 0.004F;

}  // namespace

float element_size(const Picture& picture, const TextureMask& mask, const Context& context) {
  const int octaves = mask.small_octaves();
  const Plane& inside = mask.small();
  const Plane logs = transform(
      context,
      [](float tone, float share) { return share * std::log(std::max(tone, 0.0F) + 0.1F); },
      brightness(mask.likeness().reduced(picture, inside.bounds(), octaves), context), inside);
  const auto blurred = [&](float sigma) {
    return transform(
        context, [](float sum, float weight) { return sum / (weight + 1e-6F); },
        gaussian_blur(logs, sigma, context), gaussian_blur(inside, sigma, context));
  };
  const double area = mask.share() * static_cast<double>(inside.bounds().area());

  float sigma = 0.5F, least = INFINITY, size = 0, before = 0, before_that = 0;
  Plane finer = blurred(sigma);
  for (; kLeastElements * std::pow(kElementSigmas * sigma, 2) < area;
       sigma *= std::numbers::sqrt2_v<float>) {
    Plane coarser = blurred(std::numbers::sqrt2_v<float> * sigma);
    // The root is taken before the mean, so that a lone thing counts for little.
    double sum = 0;
    for (int y = 0; y < inside.height(); ++y) {
      for (int x = 0; x < inside.width(); ++x)
        sum += inside.at(x, y) * std::sqrt(std::abs(finer.at(x, y) - coarser.at(x, y)));
    }
    const auto contrast = static_cast<float>(std::pow(sum / area, 2));
    if (before > std::max({contrast, before_that, kPeakRatio * least, kLeastElementContrast}))
      size = kSizePerPeak * kElementSigmas * sigma / std::numbers::sqrt2_v<float>;
    least = std::min(least, contrast);
    before_that = before;
    before = contrast;
    finer = std::move(coarser);
  }
  return size * static_cast<float>(1 << octaves);
}

}  // namespace strata
