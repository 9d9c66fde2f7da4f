#include "common/network/winograd.h"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/network/winograd.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

using Six = std::array<Vec, 6>;
using Four = std::array<Vec, 4>;

// Bᵀ d.
HWY_INLINE Six to_points(const Six& d) {
  const Vec two = splat(2), four = splat(4);
  const Vec even = hn::NegMulAdd(four, d[2], d[4]), odd = hn::NegMulAdd(four, d[1], d[3]);
  const Vec wide = hn::Sub(d[4], d[2]), narrow = hn::Sub(d[3], d[1]);
  return {hn::MulAdd(four, hn::Sub(d[0], d[2]), wide),
          hn::Add(even, odd),
          hn::Sub(even, odd),
          hn::MulAdd(two, narrow, wide),
          hn::NegMulAdd(two, narrow, wide),
          hn::NegMulAdd(four, narrow, hn::Sub(d[5], d[3]))};
}

// Aᵀ m.
HWY_INLINE Four from_points(const Six& m) {
  const Vec near_sum = hn::Add(m[1], m[2]), near_step = hn::Sub(m[1], m[2]);
  const Vec far_sum = hn::Add(m[3], m[4]), far_step = hn::Sub(m[3], m[4]);
  return {hn::Add(hn::Add(m[0], near_sum), far_sum), hn::MulAdd(splat(2), far_step, near_step),
          hn::MulAdd(splat(4), far_sum, near_sum),
          hn::MulAdd(splat(8), far_step, hn::Add(near_step, m[5]))};
}

// A point's channels are kept in groups of kMaxLanes. In a batch, a group has those of every block,
// so that the products find each at a fixed distance.
constexpr int kBatchGroup = kWinogradBatch * kMaxLanes;
HWY_INLINE int place_of(int channel, int group) {
  return channel / kMaxLanes * group + channel % kMaxLanes;
}

// The block at (left, top), as 36 points that lie `stride` apart.
void read_block(const Tensor& in, int left, int top, float* points, ptrdiff_t stride, int group) {
  // What lies past the frame reads as the frame, which is zero.
  std::array<const float*, 6> rows;
  std::array<int, 6> columns;
  for (int i = 0; i < 6; ++i) {
    rows[i] = in.at(0, std::min(top + i - 1, in.height()));
    columns[i] = std::min(left + i - 1, in.width()) * in.channels();
  }
  for (int c = 0, channels = in.channels(); c < channels; c += lanes()) {
    std::array<Six, 6> half;
    for (int x = 0; x < 6; ++x) {
      Six column;
      for (int y = 0; y < 6; ++y) column[y] = load(rows[y] + columns[x] + c);
      column = to_points(column);
      for (int y = 0; y < 6; ++y) half[y][x] = column[y];
    }
    float* to = points + place_of(c, group);
    for (int y = 0; y < 6; ++y) {
      const Six row = to_points(half[y]);
      for (int x = 0; x < 6; ++x, to += stride) store(row[x], to);
    }
  }
}

void write_block(const WinogradJob& job, const Rect& place, const float* points, ptrdiff_t stride) {
  const auto [left, top, width, height] = place;
  const ptrdiff_t channels = job.out.channels(), pitch = job.out.stride();
  const Vec least = splat(job.rectified ? 0 : -INFINITY);
  float* out = job.out.at(left, top);
  const float* added = job.added == nullptr ? nullptr : job.added->at(left, top);
  for (int c = 0; c < channels; c += lanes()) {
    std::array<Six, 4> half;
    const float* from = points + place_of(c, kBatchGroup);
    for (int x = 0; x < 6; ++x) {
      Six column;
      for (int y = 0; y < 6; ++y) column[y] = load(from + (6 * y + x) * stride);
      const Four four = from_points(column);
      for (int y = 0; y < 4; ++y) half[y][x] = four[y];
    }
    const Vec bias = load(job.bias + c);
    for (int y = 0; y < height; ++y) {
      const Four row = from_points(half[y]);
      for (int x = 0; x < kWinogradBlock && x < width; ++x) {
        const ptrdiff_t at = y * pitch + x * channels + c;
        const Vec value = hn::Max(hn::Add(row[x], bias), least);
        store(added == nullptr ? value : hn::Add(value, load(added + at)), out + at);
      }
    }
  }
}

// As many sums as the registers hold.
constexpr int kBlocksAtOnce = HWY_MAX_BYTES >= 64 ? kWinogradBatch : kWinogradBatch / 2;

// One point of some blocks, for the outputs from `first` on.
template <int kVectors>
HWY_INLINE void multiply(const float* points, const float* weights, int inputs, int outputs,
                         int first, float* products) {
  std::array<std::array<Vec, kVectors>, kBlocksAtOnce> sums;
  for (auto& of_block : sums) of_block.fill(splat(0));
  weights += first;
  for (int group = 0; group < inputs; group += kMaxLanes, points += kBatchGroup) {
#pragma GCC unroll 2
    for (int k = 0; k < kMaxLanes; ++k, weights += outputs) {
      std::array<Vec, kVectors> right;
      for (int j = 0; j < kVectors; ++j) right[j] = load(weights + j * lanes());
      for (int i = 0; i < kBlocksAtOnce; ++i) {
        const Vec left = splat(points[i * kMaxLanes + k]);
        for (int j = 0; j < kVectors; ++j) sums[i][j] = hn::MulAdd(left, right[j], sums[i][j]);
      }
    }
  }
  for (int j = 0; j < kVectors; ++j) {
    float* to = products + place_of(first + j * lanes(), kBatchGroup);
    for (int i = 0; i < kBlocksAtOnce; ++i) store(sums[i][j], to + i * kMaxLanes);
  }
}

// Each point's products take the row before its own, which is no longer needed, and still cached.
HWY_NOINLINE void multiply_points(const WinogradJob& job, Plane& points) {
  const int inputs = job.in.channels(), outputs = job.out.channels();
  for (int point = 0; point < 36; ++point) {
    const float* weights = job.weights + point * inputs * outputs;
    for (int at = 0; at < kBatchGroup; at += kBlocksAtOnce * kMaxLanes) {
      const float* from = points.row(point + 1) + at;
      float* to = points.row(point) + at;
      int first = 0;
      for (; first + 2 * lanes() <= outputs; first += 2 * lanes())
        multiply<2>(from, weights, inputs, outputs, first, to);
      if (first < outputs) multiply<1>(from, weights, inputs, outputs, first, to);
    }
  }
}

}  // namespace

void transform_block(const Tensor& in, int block, float* points, ptrdiff_t stride) {
  const Rect place = winograd_block(in, block);
  read_block(in, place.x, place.y, points, stride, kMaxLanes);
}

void convolve_block_run(const WinogradJob& job, std::span<const int> blocks) {
  Plane points(kWinogradBatch * std::max(job.in.channels(), job.out.channels()), 37);
  const int count = static_cast<int>(blocks.size());
  std::array<Rect, kWinogradBatch> places;
  for (int first = 0; first < count; first += kWinogradBatch) {
    for (int i = 0; i < kWinogradBatch; ++i) {
      places[i] = winograd_block(job.in, blocks[std::min(first + i, count - 1)]);
      read_block(job.in, places[i].x, places[i].y, &points.at(i * kMaxLanes, 1), points.stride(),
                 kBatchGroup);
    }
    multiply_points(job, points);
    for (int i = 0; i < std::min(kWinogradBatch, count - first); ++i)
      write_block(job, places[i], &points.at(i * kMaxLanes, 0), points.stride());
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(transform_block);
HWY_EXPORT(convolve_block_run);

std::vector<float> winograd_weights(std::span<const float> weights) {
  constexpr std::array<std::array<float, 3>, 6> kG{{{1 / 4.0F, 0, 0},
                                                    {-1 / 6.0F, -1 / 6.0F, -1 / 6.0F},
                                                    {-1 / 6.0F, 1 / 6.0F, -1 / 6.0F},
                                                    {1 / 24.0F, 1 / 12.0F, 1 / 6.0F},
                                                    {1 / 24.0F, -1 / 12.0F, 1 / 6.0F},
                                                    {0, 0, 1}}};
  const size_t count = weights.size() / 9;
  std::vector<float> points(36 * count);
  for (int point = 0; point < 36; ++point) {
    std::array<float, 9> shares;
    for (int tap = 0; tap < 9; ++tap) shares[tap] = kG[point / 6][tap / 3] * kG[point % 6][tap % 3];
    float* __restrict to = &points[point * count];
    for (size_t i = 0; i < count; ++i) {
      float sum = 0;
      for (int tap = 0; tap < 9; ++tap) sum += shares[tap] * weights[tap * count + i];
      to[i] = sum;
    }
  }
  return points;
}

void winograd_points(const Tensor& in, int block, float* points, ptrdiff_t stride) {
  HWY_DYNAMIC_DISPATCH(transform_block)(in, block, points, stride);
}

void convolve_blocks(const WinogradJob& job, std::span<const int> blocks) {
  HWY_DYNAMIC_DISPATCH(convolve_block_run)(job, blocks);
}

}  // namespace strata
#endif
