// The one matrix product of the transformers. It multiplies whole numbers of 16 bits, which is up
// to twice as quick as floats, and is right to about 60 dB.
#pragma once

#include <span>

#include "common/image/plane.h"

namespace strata {

// An affine map from rows of `inputs` numbers to rows of `outputs`.
class Matrix {
 public:
  // It is kept in panels of so many outputs, and a panel's inputs are padded to as many.
  static constexpr int kPanel = 2 * kMaxLanes;

  Matrix() = default;
  // The panels are uninitialised.
  Matrix(int inputs, int outputs);
  // Output j is the dot product with row j, plus bias[j] if there is one.
  static Matrix of_rows(const View& rows, std::span<const float> bias = {});
  // The output is the sum of these rows, each times its input.
  static Matrix of_columns(const View& rows);

  int inputs() const { return inputs_; }
  int outputs() const { return outputs_; }

  Plane operator()(const View& rows) const;
  Plane operator()(const Plane& rows) const { return (*this)(rows.view()); }
  // Adds that to `sums`.
  void add(const View& rows, Plane& sums) const;

  // A row for each panel: what 1 stands for in each output, their biases, and then the weights of
  // all its outputs for each pair of inputs. Inputs i and i + kMaxLanes share the bits of a float.
  Plane& panels() { return panels_; }
  const Plane& panels() const { return panels_; }

 private:
  int inputs_ = 0, outputs_ = 0;
  Plane panels_;
};

}  // namespace strata
