#include "common/network/stencil.h"

#include <algorithm>
#include <bit>

namespace strata {

Stencil::Stencil(const Plane& cells) : columns_(cells.width()), starts_(1) {
  open_.reserve(cells.bounds().area());
  for (int row = 0; row < cells.height(); ++row) {
    for (int column = 0; column < columns_; ++column) {
      const bool open = cells.at(column, row) > 0;
      if (open && (column == 0 || open_.back() == 0)) runs_.push_back({column, column});
      if (open) ++runs_.back().end;
      open_.push_back(open ? 1 : 0);
    }
    starts_.push_back(runs_.size());
  }
}

Rect Stencil::cells_over(const Tensor& tensor, const Rect& part) const {
  const int shift = std::countr_zero(static_cast<unsigned>(side_in(tensor)));
  const Rect inside = part.intersection({0, 0, tensor.width(), tensor.height()});
  const int left = inside.x >> shift, top = inside.y >> shift;
  return {left, top, -(-inside.right() >> shift) - left, -(-inside.bottom() >> shift) - top};
}

bool Stencil::opens(const Tensor& tensor, const Rect& part) const {
  const Rect cells = cells_over(tensor, part);
  for (int row = cells.y; row < cells.bottom(); ++row) {
    for (int column = cells.x; column < cells.right(); ++column) {
      if (open_at(column, row)) return true;
    }
  }
  return false;
}

void Stencil::clear_shut(Tensor& tensor, const Rect& part) const {
  const Rect cells = cells_over(tensor, part);
  const int side = side_in(tensor);
  for (int row = cells.y; row < cells.bottom(); ++row) {
    for (int column = cells.x; column < cells.right(); ++column) {
      if (open_at(column, row)) continue;
      const Rect shut = part.intersection({side * column, side * row, side, side});
      for (int y = shut.y; y < shut.bottom(); ++y)
        std::fill_n(tensor.at(shut.x, y), shut.width * tensor.channels(), 0.0F);
    }
  }
}

}  // namespace strata
