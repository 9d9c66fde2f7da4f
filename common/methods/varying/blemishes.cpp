#include "common/methods/varying/blemishes.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"

namespace strata {
namespace {

// Steps are smoothed over so many windows, if their root mean square is below this share of the
// texture's. With more, faint shapes under a strong texture lose their edges.
constexpr float kStepWindows = 1.5F;
constexpr float kFaintStepShare = 0.12F;
// The glow is the mean over so many windows. Over fewer, the texture itself would come back.
constexpr float kGlowWindows = 2.5F;

Plane windows(const Strangeness& strangeness, float count, const Context& context) {
  return transform(
      context, [count](float window) { return count * window; }, strangeness.window);
}

Plane halved_energy(const Image& image, const Context& context) {
  Plane sum(image.width(), image.height(), 0);
  for (const Plane& plane : image)
    transform_into(
        sum, context, [](float total, float value) { return total + value * value; }, sum, plane);
  return reduce(sum, 2, context, Kernel::kLinear);
}

}  // namespace

void soften_steps(const Image& picture, const Strangeness& strangeness, Image& texture,
                  const Context& context) {
  const Plane sigma = windows(strangeness, kStepWindows, context);
  const Image structure = difference(picture, texture, context);
  const Image steps =
      difference(structure,
                 enlarge(gaussian_blur_by(halve(structure, context), sigma, context), 2,
                         picture.bounds(), context),
                 context);
  Image energies(0, 0, 2);
  energies[0] = halved_energy(steps, context);
  energies[1] = halved_energy(texture, context);
  energies = gaussian_blur_by(energies, sigma, context);
  const Plane faint = enlarge(transform(
                                  context,
                                  [](float step, float own) {
                                    const float ratio =
                                        step / (kFaintStepShare * kFaintStepShare * own + 1e-20F);
                                    return 1 / (1 + ratio * ratio);
                                  },
                                  energies[0], energies[1]),
                              2, picture.bounds(), context, Kernel::kLinear);
  for (int c = 0; c < texture.channels(); ++c) {
    transform_into(
        texture[c], context, [](float own, float step, float share) { return own + share * step; },
        texture[c], steps[c], faint);
  }
}

void remove_glow(const Plane& share, const Strangeness& strangeness, Image& texture,
                 const Context& context) {
  const int channels = texture.channels();
  Image sums(0, 0, channels + 1);
  for (int c = 0; c < channels; ++c)
    sums[c] = halve(transform(context, std::multiplies(), texture[c], share), context);
  sums[channels] = halve(share, context);
  sums = gaussian_blur_by(sums, windows(strangeness, kGlowWindows, context), context);
  for (int c = 0; c < channels; ++c) {
    // Away from all things nothing changes.
    const Plane glow = transform(
        context,
        [](float sum, float weight) {
          return std::clamp(12 * (1 - weight), 0.0F, 1.0F) * sum / (std::abs(weight) + 0.02F);
        },
        sums[c], sums[channels]);
    transform_into(texture[c], context, std::minus(), texture[c],
                   enlarge(glow, 2, texture.bounds(), context));
  }
}

}  // namespace strata
