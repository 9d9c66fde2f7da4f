#include "plugins/gegl/fingerprints.h"

#include <xxhash.h>

#include "plugins/pixels/gegl_support.h"

namespace strata::live {

Rect cells_over(const Rect& rect, const Rect& bounds) {
  const Rect inside = rect.intersection(bounds).within(bounds);
  if (inside.empty()) return {};
  const int left = inside.x / kCellPixels * kCellPixels, top = inside.y / kCellPixels * kCellPixels;
  return Rect{bounds.x + left, bounds.y + top, round_up(inside.right(), kCellPixels) - left,
              round_up(inside.bottom(), kCellPixels) - top}
      .intersection(bounds);
}

Fingerprints::Fingerprints(GeglBuffer* buffer, const Rect& cells, const Context& context)
    : area_(cells), columns_(divide_up(cells.width, kCellPixels)) {
  const int rows = divide_up(cells.height, kCellPixels);
  const Babl* stored = gegl_buffer_get_format(buffer);
  sums_.resize(static_cast<size_t>(columns_ + 1) * (rows + 1));
  context.for_each(rows, [&](int row, int /*worker*/) {
    uint64_t sum = 0;
    for (int column = 0; column < columns_; ++column) {
      const Rect cell = Rect{cells.x + column * kCellPixels, cells.y + row * kCellPixels,
                             kCellPixels, kCellPixels}
                            .intersection(cells);
      const host::Pixels pixels = host::read_buffer(buffer, cell, stored);
      const uint64_t place =
          XXH3_64bits_withSeed(&cell, sizeof(cell), reinterpret_cast<uintptr_t>(stored));
      sum += XXH3_64bits_withSeed(pixels.data(), cell.area() * pixels.pixel_bytes(), place);
      sums_[(row + 1) * (columns_ + 1) + column + 1] = sum;
    }
  });
  for (size_t i = columns_ + 1; i < sums_.size(); ++i) sums_[i] += sums_[i - columns_ - 1];
}

uint64_t Fingerprints::of(const Rect& rect) const {
  const Rect cells = cells_over(rect, area_).within(area_);
  const int left = cells.x / kCellPixels, right = divide_up(cells.right(), kCellPixels);
  const int top = cells.y / kCellPixels, bottom = divide_up(cells.bottom(), kCellPixels);
  return sum_before(right, bottom) - sum_before(left, bottom) - sum_before(right, top) +
         sum_before(left, top);
}

int64_t Fingerprints::pixels_unlike(const Fingerprints& other) const {
  int64_t count = 0;
  for (int y = area_.y; y < area_.bottom(); y += kCellPixels) {
    for (int x = area_.x; x < area_.right(); x += kCellPixels) {
      const Rect cell = Rect{x, y, kCellPixels, kCellPixels}.intersection(area_);
      if (of(cell) != other.of(cell)) count += cell.area();
    }
  }
  return count;
}

}  // namespace strata::live
