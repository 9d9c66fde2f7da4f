#include "plugins/pixels/alpha.h"

#include <algorithm>
#include <span>

#include "common/image/plane.h"

namespace strata::host {
namespace {

// Calls `task` with each row's y and alpha, for as long as it returns true.
template <class Task>
void for_alpha_rows(const Pixels& pixels, const Rect& rect, Task task) {
  const Encoding encoding(pixels.format());
  Plane rows(rect.width, 4, 1);
  for (int y = rect.y; y < rect.bottom(); ++y) {
    encoding.unpack_apart(pixels.at(rect.x, y),
                          {rows.row(0), rows.row(1), rows.row(2), rows.row(3)}, rect.width);
    if (!task(y, std::span<const float>(rows.row(encoding.channels()), rect.width))) return;
  }
}

}  // namespace

Alpha alpha_in(const Pixels& pixels, const Rect& rect) {
  Alpha alpha = Alpha::kOpaque;
  if (babl_format_has_alpha(pixels.format()) == 0) return alpha;
  for_alpha_rows(pixels, rect, [&alpha](int /*y*/, std::span<const float> row) {
    int opaque = 0, clear = 0;
    for (const float value : row) {
      opaque += value >= kOpaqueFrom ? 1 : 0;
      clear += value == 0 ? 1 : 0;
    }
    if (clear > 0) alpha = Alpha::kHard;
    if (opaque + clear < std::ssize(row)) alpha = Alpha::kSoft;
    return alpha != Alpha::kSoft;
  });
  return alpha;
}

Rect visible_part(const Pixels& pixels) {
  Rect part;
  for_alpha_rows(pixels, pixels.rect(), [&](int y, std::span<const float> row) {
    const auto shows = [](float value) { return value > 0; };
    const auto first = std::ranges::find_if(row, shows);
    const auto end = std::find_if(row.rbegin(), row.rend(), shows).base();
    if (first < end) {
      part = part.joined({pixels.rect().x + static_cast<int>(first - row.begin()), y,
                          static_cast<int>(end - first), 1});
    }
    return true;
  });
  return part;
}

}  // namespace strata::host
