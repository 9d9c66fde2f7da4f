#include "common/methods/pattern/limits.h"

#include "common/kernels/light.h"
#include "common/methods/pattern/evidence.h"

namespace strata {

bool is_narrowed(const PeriodRange& range) {
  // No pixel grid holds a shorter period.
  constexpr float kShortestPeriodPixels = 1.42F;
  return range.shortest > kShortestPeriodPixels || range.longest < kLongestEvidencePixels;
}

void limit_periods(const Image& scan, const PeriodRange& range, Image& change) {
  // Between opposite borders.
  constexpr int kGapPixels = 32;
  const int side = round_up(std::max(scan.width(), scan.height()) + kGapPixels, 64);
  const Rect square{(scan.width() - side) / 2, (scan.height() - side) / 2, side, side};
  RealGrid grid(side);
  for (int c = 0; c < scan.channels(); ++c) {
    Plane before = scan[c].copy(), light = transform(Context(), std::plus(), scan[c], change[c]);
    turn_to_light(before);
    turn_to_light(light);
    const Plane gained = crop(transform(Context(), std::minus(), light, before), square);
    for (int y = 0; y < side; ++y) std::copy_n(gained.row(y), side, grid.values(y));
    grid.forward();
    for (int y = 0; y < side; ++y) {
      const float down = Grid::frequency(y, side);
      for (int u = 0; u < grid.columns(); ++u) {
        const float across = static_cast<float>(u) / side;
        grid.bins(y)[u] *=
            within_range(std::sqrt(across * across + down * down), range) / (side * side);
      }
    }
    grid.inverse();
    for (int y = 0; y < light.height(); ++y) {
      std::transform(before.row(y), before.row(y) + light.width(),
                     grid.values(y - square.y) - square.x, light.row(y),
                     [](float own, float more) { return std::clamp(own + more, 0.0F, 1.0F); });
    }
    turn_from_light(light);
    transform_into(change[c], Context(), std::minus(), light, scan[c]);
  }
}

}  // namespace strata
