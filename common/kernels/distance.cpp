#include "common/kernels/distance.h"

#include <cmath>
#include <numbers>

#include "common/image/pointwise.h"

namespace strata {

Plane depth_in(const Plane& mask) {
  Plane depth = transform(
      Context(), [](float value) { return value > 0 ? INFINITY : 0.0F; }, mask);
  const int width = depth.width(), height = depth.height();
  for (const int way : {1, -1}) {
    for (int i = 0, y = way > 0 ? 0 : height - 1; i < height; ++i, y += way) {
      float* row = depth.row(y);
      const float* before = i == 0 ? nullptr : depth.row(y - way);
      for (int j = 0, x = way > 0 ? 0 : width - 1; j < width; ++j, x += way) {
        if (row[x] == 0) continue;
        if (j > 0) row[x] = std::min(row[x], row[x - way] + 1);
        if (before == nullptr) continue;
        const float corner =
            std::min(before[std::max(0, x - 1)], before[std::min(width - 1, x + 1)]);
        row[x] = std::min({row[x], before[x] + 1, corner + std::numbers::sqrt2_v<float>});
      }
    }
  }
  return depth;
}

}  // namespace strata
