#include "common/methods/donation/looks.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/methods/donation/patch_descriptor.h"

namespace strata {
namespace {

// About what rounding to 8 bits leaves in a lost band, and in a band of the blurred picture.
constexpr float kLostFloor = 5e-4F;
constexpr float kBlurredFloor = 1.5e-4F;
// A calm mean of single pixels would be all zero crossings, so it is one of means over this σ.
constexpr float kGrainWindow = 1.4F;
// Below this share of the target's noise a contrast cannot be told, in the donors either.
constexpr float kNoiseInFinest = 0.65F;
// As unlike as amplitudes that differ e times: a ratio of brightness, and a share of colour.
constexpr float kBrightnessUnit = 0.7F;
constexpr float kColourUnit = 0.15F;
// The colour of what is darker is noise.
constexpr float kDarkness = 0.1F;
// In working pixels. What is wider says nothing of the texture.
constexpr float kShadingWidth = 3;

Plane high_pass(const Plane& plane, float sigma, const Context& context) {
  Plane out = gaussian_blur(plane, sigma, context);
  transform_into(out, context, std::minus(), plane, out);
  return out;
}

Plane log_calm_mean(const Plane& band, int reduction, float floor, const Context& context) {
  Plane plane = transform(
      context, [](float value) { return std::abs(value); }, band);
  plane = gaussian_blur(reduce(plane, reduction, context, Kernel::kLinear), kGrainWindow, context);
  transform_into(
      plane, context, [floor](float amplitude) { return 1 / std::sqrt(amplitude + floor); }, plane);
  return transform(
      context, [](float mean) { return -2 * std::log(mean); },
      gaussian_blur(plane, kLookWindow, context));
}

// The structure tensor, with each place counting the same however strong it is.
Image grain_of(const Plane& detail, int reduction, const Context& context) {
  Image tensor(detail.width(), detail.height(), 3);
  context.for_rows(detail.width(), detail.height(), [&](int y) {
    const float *above = detail.row(mirror(y - 1, detail.height())), *row = detail.row(y);
    const float* below = detail.row(mirror(y + 1, detail.height()));
    for (int x = 0; x < detail.width(); ++x) {
      const float dx = row[mirror(x + 1, detail.width())] - row[mirror(x - 1, detail.width())];
      const float dy = below[x] - above[x];
      tensor[0].at(x, y) = dx * dx - dy * dy;
      tensor[1].at(x, y) = 2 * dx * dy;
      tensor[2].at(x, y) = dx * dx + dy * dy;
    }
  });
  tensor =
      gaussian_blur(reduce(tensor, reduction, context, Kernel::kLinear), kGrainWindow, context);
  Image grain(0, 0, 2);
  for (int c = 0; c < 2; ++c) {
    grain[c] = transform(
        context, [](float part, float all) { return part / (all + 4 * kLostFloor * kLostFloor); },
        tensor[c], tensor[2]);
  }
  return gaussian_blur(grain, kPieceWindow, context);
}

}  // namespace

Plane lost_detail(const Plane& plane, float sigma, const Context& context) {
  return high_pass(high_pass(plane, sigma, context), sigma, context);
}

Image lost_bands(Plane detail, const DonationScales& scales, const Context& context) {
  Image bands(0, 0, kLostBands);
  bands[1] = gaussian_blur(detail, 0.6F * std::sqrt(scales.lost), context);
  transform_into(detail, context, std::minus(), detail, bands[1]);
  bands[0] = std::move(detail);
  return bands;
}

Plane log_amplitude(const Plane& band, const DonationScales& scales, const Context& context) {
  return log_calm_mean(band, scales.reduction(), kLostFloor, context);
}

int log_amplitude_reach(const DonationScales& scales) {
  return static_cast<int>(3 * (kLookWindow + kGrainWindow) + 3) * scales.reduction();
}

void look_blurred(const Image& picture, const Plane& blurred, const DonationScales& scales,
                  Looks& looks, const Context& context) {
  const Plane small = reduce(blurred, scales.reduction(), context);
  looks.band = high_pass(small, kShadingWidth, context);
  Image& clues = looks.clues = Image(small.width(), small.height(), Looks::kClues);
  clues[Looks::kFinest] = log_calm_mean(lost_detail(small, 1, context), 1, kBlurredFloor, context);
  clues[Looks::kCoarser] = log_calm_mean(lost_detail(gaussian_blur(small, 1, context), 2, context),
                                         1, kBlurredFloor, context);

  const float hidden = std::log(kBlurredFloor + kNoiseInFinest * scales.noise / scales.reduction());
  transform_into(
      clues[Looks::kFinest], context, [hidden](float level) { return std::max(level, hidden); },
      clues[Looks::kFinest]);

  const Image colour = gaussian_blur(reduce(picture, scales.reduction(), context, Kernel::kLinear),
                                     kLookWindow, context);
  const Plane grey = brightness(colour, context);
  const auto level = [](float value) { return std::abs(value) + kDarkness; };
  clues[Looks::kBrightness] = transform(
      context, [&](float value) { return std::log(level(value)) / kBrightnessUnit; }, grey);
  const auto tint = [&](float own, float all) { return (own - all) / level(all) / kColourUnit; };
  clues[Looks::kRed] = transform(context, tint, colour[0], grey);
  clues[Looks::kBlue] = transform(context, tint, colour[colour.channels() - 1], grey);
}

void look_sharp(const Plane& brightness, const DonationScales& scales, Looks& looks,
                const Context& context) {
  const int reduction = scales.reduction();
  Plane detail = lost_detail(brightness, scales.given(), context);
  looks.grain = grain_of(detail, reduction, context);
  const Plane energy = gaussian_blur(reduce(transform(context, std::multiplies(), detail, detail),
                                            reduction, context, Kernel::kLinear),
                                     kPieceWindow, context);
  looks.rarity = transform(
      context,
      [](float square, float usual) { return std::log(std::sqrt(square) + kLostFloor) - usual; },
      energy, gaussian_blur(log_amplitude(detail, scales, context), kPieceWindow, context));
  looks.amplitudes = lost_bands(std::move(detail), scales, context);
  for (Plane& band : looks.amplitudes) band = log_amplitude(band, scales, context);
}

}  // namespace strata
