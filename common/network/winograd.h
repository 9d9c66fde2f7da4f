// 3×3 convolution by Winograd's F(4×4, 3×3), as in Lavin and Gray, "Fast Algorithms for
// Convolutional Neural Networks". A block of 4×4 outputs takes 36 products in place of 144.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "common/network/tensor.h"

namespace strata {

inline constexpr int kWinogradBlock = 4;

// A tensor's blocks are numbered row by row.
inline int winograd_blocks(const Tensor& tensor) {
  return divide_up(tensor.width(), kWinogradBlock) * divide_up(tensor.height(), kWinogradBlock);
}
inline Rect winograd_block(const Tensor& tensor, int block) {
  const int across = divide_up(tensor.width(), kWinogradBlock);
  const int x = block % across * kWinogradBlock, y = block / across * kWinogradBlock;
  return {x, y, std::min(kWinogradBlock, tensor.width() - x),
          std::min(kWinogradBlock, tensor.height() - y)};
}

// What a block sees of the input, as 36 points that lie `stride` apart. Each has all channels.
void winograd_points(const Tensor& in, int block, float* points, ptrdiff_t stride);

// How the points are multiplied. Whole numbers are of 16 bits. They are taken only where the CPU
// and the layer make them quicker, and a layer's result is then right to 55 dB or more.
enum class Products { kFloat, kWholeIfQuicker, kWhole };

// A layer's weights at the 36 points, in one of two forms.
struct WinogradWeights {
  WinogradWeights() = default;
  // From [3][3][input][output].
  WinogradWeights(std::span<const float> weights, int inputs, Products products);

  bool empty() const { return floats.empty() && pairs.empty(); }

  std::vector<float> floats;   // [6][6][input][output]
  std::vector<int32_t> pairs;  // [6][6][input / 2][output], with the even input in the lower half.
  std::vector<float> units;    // [6][6][output]: what 1 in those stands for.
};

// out = (rectified ? max(0, ·) : ·)(weights ∗ in + bias) + added. The numbers of channels are
// multiples of kMaxLanes.
struct WinogradJob {
  const Tensor& in;
  const WinogradWeights& weights;
  const float* bias;
  bool rectified;
  const Tensor* added;  // Or null.
  Tensor& out;
};

// It works on so many blocks at once.
inline constexpr int kWinogradBatch = 12;
void convolve_blocks(const WinogradJob& job, std::span<const int> blocks);

}  // namespace strata
