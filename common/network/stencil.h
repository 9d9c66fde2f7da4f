// The parts of its input on which a network is run. Everywhere else all its activations count as
// zero, as they do past the borders.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/network/tensor.h"

namespace strata {

// Its cells cover each tensor, and are whole pixels even of the smallest.
class Stencil {
 public:
  struct Run {
    int first, end;  // Columns of cells.
  };

  // A cell is open where `cells` is above 0.
  explicit Stencil(const Plane& cells);

  bool shut() const { return runs_.empty(); }
  // How many of the tensor's pixels a cell is wide.
  int side_in(const Tensor& tensor) const { return tensor.width() / columns_; }
  // The open cells of a row, from the left.
  std::span<const Run> runs_of(int row) const {
    return std::span(runs_).subspan(starts_[row], starts_[row + 1] - starts_[row]);
  }

  // Whether any of this part of the tensor is open.
  bool opens(const Tensor& tensor, const Rect& part) const;
  // Writes the zeros into the rest of such a part, which may reach past the borders.
  void clear_shut(Tensor& tensor, const Rect& part) const;

 private:
  Rect cells_over(const Tensor& tensor, const Rect& part) const;
  bool open_at(int column, int row) const { return open_[row * columns_ + column] != 0; }

  int columns_;
  std::vector<uint8_t> open_;
  std::vector<Run> runs_;
  std::vector<size_t> starts_;  // In those, of each row.
};

}  // namespace strata
