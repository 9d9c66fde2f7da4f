#include "common/methods/select/matching.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/islands.h"
#include "common/methods/select/deciding.h"

namespace strata {
namespace {

// An island or a hole is a speck unless its logits add up to this much.
constexpr float kLeastIslandLogits = 100, kLeastHoleLogits = 40;
// A click on one letter means the others too. So this share of the largest that is anchored will
// do, down to the second number.
constexpr float kShareOfAnchored = 0.01F, kFaintestLogits = 2;

// Turns over the islands above 0 that are too faint, or that are not anchored where they must be.
void sink(Plane& logits, const Plane& anchors, float sign, float least_sum) {
  const Islands islands(transform(
      Context(), [sign](float logit) { return sign * logit; }, logits));
  std::vector<float> sums(islands.all().size());
  std::vector<bool> anchored(sums.size());
  for (int y = 0; y < logits.height(); ++y) {
    for (int x = 0; x < logits.width(); ++x) {
      if (const int island = islands.at(x, y); island >= 0) {
        sums[island] += sign * logits.at(x, y);
        if (sign * anchors.at(x, y) > 0) anchored[island] = true;
      }
    }
  }
  float largest = 0;
  for (size_t i = 0; i < sums.size(); ++i) largest = std::max(largest, anchored[i] ? sums[i] : 0);
  if (largest > 0 && std::isfinite(least_sum))
    least_sum = std::clamp(kShareOfAnchored * largest, kFaintestLogits, least_sum);
  for (int y = 0; y < logits.height(); ++y) {
    for (int x = 0; x < logits.width(); ++x) {
      if (const int island = islands.at(x, y);
          island >= 0 && !anchored[island] && sums[island] < least_sum)
        logits.at(x, y) = -sign - logits.at(x, y);
    }
  }
}

}  // namespace

Plane match(const Likeness& likeness, const std::vector<Prototype>& like,
            const std::vector<Prototype>& unlike, float leniency) {
  const float sign = like.empty() ? -1 : 1;
  return transform(
      Context(),
      [=](float logit, float visible) { return visible > 0 ? sign * logit + leniency : -1; },
      like.empty() ? decide(likeness, unlike, {}) : decide(likeness, like, unlike),
      likeness.visibility());
}

void tidy(Plane& logits, const Plane& anchors, bool contiguous) {
  sink(logits, anchors, -1, kLeastHoleLogits);
  sink(logits, anchors, 1, contiguous ? INFINITY : kLeastIslandLogits);
}

}  // namespace strata
