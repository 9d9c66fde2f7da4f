#include "common/network/winograd.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/network/product.h"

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

// The block at (left, top), as 36 points that lie `stride` apart.
void read_block(const Tensor& in, int left, int top, float* points, ptrdiff_t stride) {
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
    for (int y = 0; y < 6; ++y) {
      const Six row = to_points(half[y]);
      for (int x = 0; x < 6; ++x) store(row[x], points + (6 * y + x) * stride + c);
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
    for (int x = 0; x < 6; ++x) {
      Six column;
      for (int y = 0; y < 6; ++y) column[y] = load(points + (6 * y + x) * stride + c);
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

}  // namespace

void transform_block(const Tensor& in, int block, float* points, ptrdiff_t stride) {
  const Rect place = winograd_block(in, block);
  read_block(in, place.x, place.y, points, stride);
}

void convolve_block_run(const WinogradJob& job, int first, int end) {
  // Enough blocks to pay for fetching the weights, and few enough to stay in the cache.
  constexpr int kBatch = 12;
  const int inputs = job.in.channels(), outputs = job.out.channels();
  Plane points(kBatch * inputs, 36), products(kBatch * outputs, 36);
  for (; first < end; first += kBatch) {
    const int blocks = std::min(kBatch, end - first);
    for (int i = 0; i < blocks; ++i)
      transform_block(job.in, first + i, &points.at(i * inputs, 0), points.stride());
    for (int point = 0; point < 36; ++point) {
      accumulate({.rows = blocks,
                  .segments = 1,
                  .depth = inputs,
                  .columns = outputs,
                  .a = points.row(point),
                  .a_row = inputs,
                  .a_depth = 1,
                  .b = job.weights + point * inputs * outputs,
                  .b_depth = outputs,
                  .c = products.row(point),
                  .c_row = outputs});
    }
    for (int i = 0; i < blocks; ++i)
      write_block(job, winograd_block(job.out, first + i), &products.at(i * outputs, 0),
                  products.stride());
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
    for (int tap = 0; tap < 9; ++tap) {
      const float share = kG[point / 6][tap / 3] * kG[point % 6][tap % 3];
      for (size_t i = 0; i < count; ++i)
        points[point * count + i] += share * weights[tap * count + i];
    }
  }
  return points;
}

void winograd_points(const Tensor& in, int block, float* points, ptrdiff_t stride) {
  HWY_DYNAMIC_DISPATCH(transform_block)(in, block, points, stride);
}

void convolve_blocks(const WinogradJob& job, int first, int end) {
  HWY_DYNAMIC_DISPATCH(convolve_block_run)(job, first, end);
}

}  // namespace strata
#endif
