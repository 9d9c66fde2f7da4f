// Tells whether a part of an input has the pixels that it had before.
#pragma once

#include <gegl.h>

#include <cstdint>
#include <vector>

#include "common/image/context.h"
#include "common/image/rect.h"

namespace strata::live {

// A picture is divided into squares of this side, from its corner on.
inline constexpr int kCellPixels = 64;

// The whole cells of `bounds` that `rect` touches.
Rect cells_over(const Rect& rect, const Rect& bounds);

// They are quick, and not cryptographic.
class Fingerprints {
 public:
  Fingerprints() = default;
  // `cells` is what cells_over() gives.
  Fingerprints(GeglBuffer* buffer, const Rect& cells, const Context& context);

  const Rect& area() const { return area_; }
  // Of the cells in the area that `rect` touches, and of where they lie.
  uint64_t of(const Rect& rect) const;
  // The pixels in this area's cells that differ from `other`, whose area holds it.
  int64_t pixels_unlike(const Fingerprints& other) const;

 private:
  uint64_t sum_before(int column, int row) const { return sums_[row * (columns_ + 1) + column]; }

  Rect area_;
  int columns_ = 0;
  std::vector<uint64_t> sums_;  // For each corner of a cell, of the cells above and left of it.
};

}  // namespace strata::live
