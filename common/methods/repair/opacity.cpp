#include "common/methods/repair/opacity.h"

#include <algorithm>
#include <vector>

#include "common/image/fill.h"
#include "common/image/pointwise.h"

namespace strata {

Plane opacity_after_repair(const Picture& picture, const Rect& hole, const Rect& window) {
  const Plane visible = picture.visibility(window);
  const Rect own = hole.within(window), rim = own.grown(1).intersection(visible.bounds());
  if (range_of(crop(visible, own)).min >= 1) return {};

  const Plane selection = picture.selection(window);
  Image opacity(picture.opacity(window));
  std::vector<float> around;
  bool enclosed = true;
  for (int y = 0; y < window.height; ++y) {
    for (int x = 0; x < window.width; ++x) {
      if (selection.at(x, y) > 0) continue;
      if (visible.at(x, y) >= 1) around.push_back(opacity[0].at(x, y));
      if (visible.at(x, y) < 1 && rim.contains({x, y, 1, 1})) enclosed = false;
    }
  }
  if (enclosed && !around.empty()) {
    // An eraser's soft edge lies around the hole too, so its rim is no guide.
    const auto middle = around.begin() + std::ssize(around) / 2;
    std::ranges::nth_element(around, middle);
    return transform(
        Context(), [usual = *middle](float alpha) { return std::max(alpha, usual); },
        crop(opacity[0], own));
  }
  // On the outline of a cut-out, the outline's softness goes on.
  fill_unknown(opacity,
               transform(
                   Context(), [](float share) { return share >= 1 ? 1.0F : 0.0F; }, visible),
               Context());
  return crop(opacity[0], own);
}

}  // namespace strata
