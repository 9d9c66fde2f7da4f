#include "common/methods/pattern/portrayal.h"

#include <algorithm>
#include <array>
#include <numbers>

#include "common/image/pointwise.h"

namespace strata {
namespace {

constexpr std::array kFoundColour{1.0F, 0.55F, 0.1F};

// Anticlockwise from level, as printers count: from 0 to below `turn`.
int degrees_of(const Peak& peak, int turn) {
  const auto degrees =
      static_cast<int>(std::lround(std::atan2(-peak.v, peak.u) * 180 / std::numbers::pi));
  return (degrees + 360) % turn;
}

}  // namespace

Lattice lattice_of(const std::vector<Peak>& peaks) {
  const float fundamental = fundamental_of(peaks);
  const auto is_like = [](float frequency, const Peak& peak) {
    return std::abs(peak.frequency() / frequency - 1) < 0.05F;
  };
  const Peak& main =
      *std::ranges::find_if(peaks, [&](const Peak& peak) { return is_like(fundamental, peak); });
  const auto has_partner = [&](float least_sine, float most_sine) {
    return std::ranges::any_of(peaks, [&](const Peak& peak) {
      return is_like(main.frequency(), peak) && main.sine_to(peak) >= least_sine &&
             main.sine_to(peak) <= most_sine;
    });
  };
  using enum Lattice::Kind;
  const bool parallel =
      std::ranges::all_of(peaks, [&](const Peak& peak) { return main.sine_to(peak) < 0.1F; });
  return {.kind = has_partner(0.99F, 1.01F)   ? kSquare
                  : has_partner(0.82F, 0.91F) ? kHexagonal
                  : parallel                  ? kStripes
                                              : kOther,
          .period = 1 / main.frequency(),
          .degrees = degrees_of(main, 90)};
}

Image paint_spectrum(const Plane& power, const std::vector<Peak>& peaks, int side) {
  // From black to white, in e-folds of the power from its median.
  constexpr float kBlackFolds = -2, kWhiteFolds = 9;
  constexpr float kRingPixels = 5;
  const float bins = static_cast<float>(power.height()) / static_cast<float>(side);
  Image image(side, side, 3);
  std::vector<float> all;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const auto bin = [&](int place) {
        return static_cast<int>(std::lround((place - side / 2.0F) * bins));
      };
      all.push_back(image[0].at(x, y) = std::log(Prominence::at(power, bin(x), bin(y))));
    }
  }
  std::ranges::nth_element(all, all.begin() + std::ssize(all) / 2);
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const Peak here{static_cast<float>(x) / side - 0.5F, static_cast<float>(y) / side - 0.5F};
      float ring = 0;
      for (const Peak& peak : peaks)
        ring = std::max(ring, 1.2F - std::abs(here.distance_to(peak) * side - kRingPixels));
      const float grey = std::clamp(
          (image[0].at(x, y) - all[all.size() / 2] - kBlackFolds) / (kWhiteFolds - kBlackFolds),
          0.0F, 1.0F);
      for (int c = 0; c < 3; ++c)
        image[c].at(x, y) = std::lerp(grey, kFoundColour[c], std::min(ring, 1.0F));
    }
  }
  return image;
}

Image paint_places(const Image& picture, const Plane& shares) {
  // The picture still shows through.
  constexpr float kOpacity = 0.55F;
  const Plane grey = brightness(picture, Context());
  Image image(grey.width(), grey.height(), 3);
  for (int c = 0; c < 3; ++c) {
    transform_into(
        image[c], Context(),
        [colour = kFoundColour[c]](float tone, float share) {
          return std::lerp(std::clamp(tone, 0.0F, 1.0F), colour, kOpacity * share);
        },
        grey, shares);
  }
  return image;
}

}  // namespace strata
