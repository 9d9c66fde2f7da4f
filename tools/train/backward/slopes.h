// The kernels of a backward pass. A slope is the loss's derivative by something.
#pragma once

#include <span>

#include "common/network/tensor.h"

namespace strata::train {

// The slope by a layer's sums. It is the slope by its output, or 0 where a rectifier held: there
// `out` is just `skipped`, or 0 without one. Adds the slope by the bias to `bias_slope`.
void slope_by_sums(const Tensor& slope, const Tensor& out, const Tensor* skipped, bool rectified,
                   Tensor& by_sums, float* bias_slope);

void add_tensor(const Tensor& part, Tensor& sum);

// Of a batch, as [3][3][input][output].
void slope_by_3x3(std::span<const Tensor> in, std::span<const Tensor> by_sums, float* out);

// Of a layer that takes `side` × `side` pixels of `fine` to one of `coarse`, or the other way. As
// [row][column][fine channel][coarse channel].
void slope_by_blocks(std::span<const Tensor> fine, std::span<const Tensor> coarse, int side,
                     float* out);

}  // namespace strata::train
