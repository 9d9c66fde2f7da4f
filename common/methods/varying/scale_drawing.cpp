#include "common/methods/varying/scale_drawing.h"

#include <algorithm>
#include <cmath>

#include "common/image/colour.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"
#include "common/methods/spectral/flow.h"

namespace strata {
namespace {

constexpr int kRingSpacing = 24;
constexpr float kLargestRadius = 10;
constexpr float kSmallestRadius = 1;
constexpr Colour kRingColour{1, 0.9F, 0.1F};
constexpr float kSurroundGrey = 0.2F;
// The trust around a place from which it counts as having the texture.
constexpr float kLeastTrust = 0.2F;

}  // namespace

Image draw_scale(const Image& picture, const ScaleFit& fit, int cell_side, int side,
                 const Context& context) {
  const double step = static_cast<double>(std::max(picture.width(), picture.height())) / side;
  const auto scaled = [step](int length) { return std::max(1, static_cast<int>(length / step)); };
  const Image small = resample(picture, scaled(picture.width()), scaled(picture.height()), step,
                               Kernel::kLinear, context);
  const Plane trust = gaussian_blur(fit.trust, 1, context);
  const auto at = [&](const Plane& cells, int x, int y) {
    const auto per_pixel = static_cast<float>(step / cell_side);
    return sample_at(cells, (x + 0.5F) * per_pixel - 0.5F, (y + 0.5F) * per_pixel - 0.5F);
  };
  Image drawing(side, side, 3);
  for (Plane& plane : drawing) plane.fill(kSurroundGrey);
  const int left = (side - small.width()) / 2, top = (side - small.height()) / 2;
  const auto centre = [](int place, int length) {
    const int count = std::max(1, length / kRingSpacing);
    return (2 * (place * count / length) + 1) * length / (2 * count);
  };
  for (int y = 0; y < small.height(); ++y) {
    for (int x = 0; x < small.width(); ++x) {
      const int ring_x = centre(x, small.width()), ring_y = centre(y, small.height());
      const auto share =
          static_cast<float>(std::pow(kTimeRatio, at(fit.surface, ring_x, ring_y) - fit.highest));
      const float radius = std::max(kSmallestRadius, kLargestRadius * share);
      const float off = at(trust, ring_x, ring_y) < kLeastTrust
                            ? INFINITY
                            : std::abs(std::hypot<float>(x - ring_x, y - ring_y) - radius);
      // A dark rim lets the ring show on any colour.
      const float light = std::clamp(0.45F + at(trust, x, y) / (2 * kLeastTrust), 0.0F, 1.0F) *
                          std::clamp(off - 1, 0.3F, 1.0F);
      for (int c = 0; c < 3; ++c) {
        const float own = std::clamp(small[c % small.channels()].at(x, y), 0.0F, 1.0F);
        drawing[c].at(left + x, top + y) =
            std::lerp(own * light, kRingColour[c], std::clamp(1.2F - off, 0.0F, 1.0F));
      }
    }
  }
  return drawing;
}

}  // namespace strata
