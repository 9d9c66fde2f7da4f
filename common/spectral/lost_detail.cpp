#include "common/spectral/lost_detail.h"

#include <algorithm>
#include <cmath>

#include "common/kernels/gaussian.h"

namespace strata {
namespace {

float scale_of(float step) { return 0.7F * std::exp2(step / 2); }

// What 8-bit rounding leaves in each band of a blurred area.
float noise_in(int band) { return 5e-5F + 2.5e-4F / scale_of(static_cast<float>(band)); }

}  // namespace

BandAmplitudes band_amplitudes(const Plane& plane, const Plane& coverage, const Context& context) {
  BandAmplitudes amplitudes{};
  const auto level = [&](int step) { return gaussian_blur(plane, scale_of(step - 1.0F), context); };
  Plane finer = level(0);
  // A band that is wider than the area says nothing, and stays 0.
  for (int band = 0; band < std::ssize(amplitudes) &&
                     5 * scale_of(band) < std::min(plane.width(), plane.height());
       ++band) {
    Plane coarser = level(band + 1);
    // A selection's sharp surroundings must not reach the band.
    const Plane inside = gaussian_blur(coverage, 1 + scale_of(band), context);
    double sum = 0, count = 0;
    for (int y = 0; y < plane.height(); y += 2) {
      for (int x = 0; x < plane.width(); x += 2) {
        if (inside.at(x, y) < 0.97F) continue;
        const float detail = finer.at(x, y) - coarser.at(x, y);
        sum += detail * detail;
        ++count;
      }
    }
    if (count < 16) break;
    amplitudes[band] = static_cast<float>(std::sqrt(sum / count)) + 1e-9F;
    finer = std::move(coarser);
  }
  return amplitudes;
}

LostDetail estimate_lost_detail(const BandAmplitudes& target, const Plane& donor,
                                const Plane& coverage, const Context& context) {
  const auto loss_at = [&](float step) {
    const BandAmplitudes blurred =
        band_amplitudes(gaussian_blur(donor, scale_of(step), context), coverage, context);
    // The bands up to a little past the blur, in which the target should be a multiple of the
    // donor.
    int count = 0;
    while (count < std::ssize(target) && count < std::max(step + 4, 6.0F) && target[count] > 0 &&
           blurred[count] > 0)
      ++count;
    if (count < 2 || count < step) return LostDetail{};
    const auto log_ratio = [&](int band, float contrast) {
      return std::log(std::hypot(target[band], noise_in(band)) /
                      std::hypot(contrast * blurred[band], 1.4F * noise_in(band)));
    };
    float contrast = 1;
    for (int round = 0; round < 3; ++round) {
      float sum = 0;
      for (int band = 0; band < count; ++band) sum += log_ratio(band, contrast);
      contrast = std::clamp(contrast * std::exp(sum / static_cast<float>(count)), 0.2F, 5.0F);
    }
    float sum = 0;
    for (int band = 0; band < count; ++band) sum += std::pow(log_ratio(band, contrast), 2.0F);
    // Among equals, the donor that needs the least change of contrast is likelier to be right.
    return LostDetail{scale_of(step), contrast,
                      sum / static_cast<float>(count) + 0.02F * std::pow(std::log(contrast), 2.0F)};
  };
  float best_step = 2;
  LostDetail best;
  const auto consider = [&](float step) {
    if (const LostDetail loss = loss_at(step); loss.misfit < best.misfit) {
      best = loss;
      best_step = step;
    }
  };
  for (int step = 0; step < kBlurSteps; step += 2) consider(static_cast<float>(step));
  for (const float stride : {1.0F, 0.5F, 0.25F, 0.125F}) {
    const float middle = best_step;
    consider(middle - stride);
    consider(middle + stride);
  }
  return best;
}

}  // namespace strata
