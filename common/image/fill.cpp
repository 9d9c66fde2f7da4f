// Pull-push interpolation (Gortler et al., "The Lumigraph", 1996).
#include "common/image/fill.h"

#include <algorithm>

namespace strata {
namespace {

// Averages the known pixels of each 2×2 block.
void pull(const Image& image, const Plane& known, Image& half, Plane& half_known,
          const Context& context) {
  context.for_rows(image.width(), half.height(), [&](int y) {
    const int top = 2 * y;
    const int bottom = std::min(top + 1, image.height() - 1);
    for (int x = 0; x < half.width(); ++x) {
      const int left = 2 * x;
      const int right = std::min(left + 1, image.width() - 1);
      const auto sum = [&](const auto& at) {
        return at(left, top) + at(right, top) + at(left, bottom) + at(right, bottom);
      };
      const float weight = sum([&](int u, int v) { return known.at(u, v); });
      half_known.at(x, y) = std::min(weight, 1.0F);
      for (int c = 0; c < image.channels(); ++c) {
        const float total = sum([&](int u, int v) { return known.at(u, v) * image[c].at(u, v); });
        half[c].at(x, y) = weight > 0 ? total / weight : 0;
      }
    }
  });
}

// Blends the enlarged half into the pixels that are not fully known.
void push(const Image& half, const Plane& known, Image& image, const Context& context) {
  const auto neighbour = [](int position, int size) {
    return std::clamp(position / 2 + (position % 2 == 0 ? -1 : 1), 0, size - 1);
  };
  context.for_rows(image.width(), image.height(), [&](int y) {
    const int far_y = neighbour(y, half.height());
    for (int x = 0; x < image.width(); ++x) {
      const float keep = known.at(x, y);
      if (keep >= 1) continue;
      const int far_x = neighbour(x, half.width());
      for (int c = 0; c < image.channels(); ++c) {
        const Plane& coarse = half[c];
        const float around = (9 * coarse.at(x / 2, y / 2) + 3 * coarse.at(far_x, y / 2) +
                              3 * coarse.at(x / 2, far_y) + coarse.at(far_x, far_y)) /
                             16;
        image[c].at(x, y) = keep * image[c].at(x, y) + (1 - keep) * around;
      }
    }
  });
}

bool all_known(const Plane& known) {
  for (int y = 0; y < known.height(); ++y) {
    if (*std::min_element(known.row(y), known.row(y) + known.width()) < 1) return false;
  }
  return true;
}

}  // namespace

void fill_unknown(Image& image, const Plane& known, const Context& context) {
  if (image.bounds().area() == 1 || all_known(known)) return;
  Image half(divide_up(image.width(), 2), divide_up(image.height(), 2), image.channels());
  Plane half_known(half.width(), half.height());
  pull(image, known, half, half_known, context.quiet());
  fill_unknown(half, half_known, context);
  push(half, known, image, context.quiet());
}

}  // namespace strata
