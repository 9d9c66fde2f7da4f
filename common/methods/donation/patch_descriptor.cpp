#include "common/methods/donation/patch_descriptor.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace strata {
namespace {

constexpr std::array kWavelengths{4.5F, 8.0F, 14.0F};
// Blurred pictures have little at the finest scale, yet that says most about what was lost.
constexpr std::array kEmphasis{3.0F, 1.3F, 0.7F};

int wrapped(int direction) { return (direction + kOrientations) % kOrientations; }

}  // namespace

float PatchDescriptor::distance(const PatchDescriptor& other, bool mirrored) const {
  float overlap = 0;
  for (int scale = 0; scale < kScales; ++scale) {
    overlap += roots[scale][0] * other.roots[scale][0];
    for (int i = 1; i < kOrientations; ++i)
      overlap += roots[scale][i] * other.roots[scale][mirrored ? kOrientations - i : i];
  }
  return 2 - 2 * overlap;
}

PatchDescriber::PatchDescriber(const Plane& plane, const Context& context) {
  for (int scale = 0; scale < PatchDescriptor::kScales; ++scale) {
    scales_[scale] = strongest_response(plane, kWavelengths[scale],
                                        context.step(scale, PatchDescriptor::kScales));
  }
}

PatchDescriptor PatchDescriber::at(int x, int y) const {
  constexpr int kRadius = kPieceSide / 2;
  const Rect box = Rect{x, y, 1, 1}.grown(kRadius).intersection(scales_[0].strength.bounds());
  std::array<std::array<float, kOrientations>, PatchDescriptor::kScales> shares{};
  std::array<float, kOrientations> all{};
  float total = 1e-20F;
  for (int scale = 0; scale < PatchDescriptor::kScales; ++scale) {
    std::array<float, kOrientations> sums{};
    for (int v = box.y; v < box.bottom(); v += 2) {
      for (int u = box.x; u < box.right(); u += 2) {
        // A round window does not change when the patch turns.
        const int inside = std::max(0, kRadius * kRadius - (u - x) * (u - x) - (v - y) * (v - y));
        sums[static_cast<int>(scales_[scale].direction.at(u, v))] +=
            kEmphasis[scale] * inside * scales_[scale].strength.at(u, v);
      }
    }
    for (int i = 0; i < kOrientations; ++i) {
      for (int d = -2; d <= 2; ++d)
        shares[scale][i] += static_cast<float>(3 - std::abs(d)) * sums[wrapped(i + d)];
      all[i] += shares[scale][i];
      total += shares[scale][i];
    }
  }
  const auto main = static_cast<int>(std::ranges::max_element(all) - all.begin());
  const float before = all[wrapped(main - 1)], after = all[wrapped(main + 1)];
  PatchDescriptor descriptor;
  descriptor.angle = (main + (after - before) / (2 * (2 * all[main] - before - after) + 1e-20F)) *
                     std::numbers::pi_v<float> / kOrientations;
  for (int scale = 0; scale < PatchDescriptor::kScales; ++scale) {
    for (int i = 0; i < kOrientations; ++i)
      descriptor.roots[scale][i] = std::sqrt(shares[scale][wrapped(main + i)] / total);
  }
  return descriptor;
}

}  // namespace strata
