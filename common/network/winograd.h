// 3×3 convolution by Winograd's F(4×4, 3×3), as in Lavin and Gray, "Fast Algorithms for
// Convolutional Neural Networks". A block of 4×4 outputs takes 36 products in place of 144.
#pragma once

#include <span>
#include <vector>

#include "common/network/tensor.h"

namespace strata {

inline constexpr int kWinogradBlock = 4;

// From [3][3][input][output] to [6][6][input][output].
std::vector<float> winograd_weights(std::span<const float> weights);

// out = (rectified ? max(0, ·) : ·)(weights ∗ in + bias) + added. The numbers of channels are
// multiples of kMaxLanes.
struct WinogradJob {
  const Tensor& in;
  const float* weights;  // From winograd_weights().
  const float* bias;
  bool rectified;
  const Tensor* added;  // Or null.
  Tensor& out;
};

// Writes the row of blocks that starts at row `top`.
void convolve_blocks(const WinogradJob& job, int top);

}  // namespace strata
