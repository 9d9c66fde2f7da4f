#include "tools/train/backward/slopes.h"

#include <algorithm>
#include <array>
#include <vector>

#include "common/network/product.h"
#include "common/network/winograd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/train/backward/slopes.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

// A s: the transpose of the step from Winograd's points to a block.
HWY_INLINE std::array<Vec, 6> spread(const std::array<Vec, 4>& s) {
  const Vec even = hn::Add(s[0], s[2]), odd = hn::Add(s[1], s[3]);
  const Vec far_even = hn::MulAdd(splat(4), s[2], s[0]), far_odd = hn::MulAdd(splat(4), s[3], s[1]);
  return {s[0],
          hn::Add(even, odd),
          hn::Sub(even, odd),
          hn::MulAdd(splat(2), far_odd, far_even),
          hn::NegMulAdd(splat(2), far_odd, far_even),
          s[3]};
}

}  // namespace

void spread_block(const Tensor& slope, int block, float* points, ptrdiff_t stride) {
  const Rect place = winograd_block(slope, block);
  // What lies past the frame reads as the frame, which is zero.
  std::array<const float*, 16> pixels;
  for (int i = 0; i < 16; ++i)
    pixels[i] =
        slope.at(place.x + std::min(i % 4, place.width), place.y + std::min(i / 4, place.height));
  for (int c = 0, channels = slope.channels(); c < channels; c += lanes()) {
    std::array<std::array<Vec, 4>, 6> half;
    for (int x = 0; x < 4; ++x) {
      const auto column = spread({load(pixels[x] + c), load(pixels[4 + x] + c),
                                  load(pixels[8 + x] + c), load(pixels[12 + x] + c)});
      for (int y = 0; y < 6; ++y) half[y][x] = column[y];
    }
    for (int y = 0; y < 6; ++y) {
      const auto row = spread(half[y]);
      for (int x = 0; x < 6; ++x) store(row[x], points + (6 * y + x) * stride + c);
    }
  }
}

void add_scaled(const float* values, float share, int count, float* sums) {
  for (int i = 0; i < count; i += lanes())
    store(hn::MulAdd(splat(share), load(values + i), load(sums + i)), sums + i);
}

void pass_slope(const Tensor& slope, const Tensor& out, const Tensor* skipped, bool rectified,
                Tensor& by_sums, float* bias_slope) {
  const int channels = out.channels(), count = out.width() * channels;
  for (int y = 0; y < out.height(); ++y) {
    const float *given = slope.at(0, y), *made = out.at(0, y);
    const float* held = skipped == nullptr ? nullptr : skipped->at(0, y);
    float* passed = by_sums.at(0, y);
    for (int pixel = 0; pixel < count; pixel += channels) {
      for (int c = 0, i = pixel; c < channels; c += lanes(), i += lanes()) {
        Vec value = load(given + i);
        if (rectified)
          value = hn::IfThenZeroElse(
              hn::Eq(load(made + i), held == nullptr ? splat(0) : load(held + i)), value);
        store(value, passed + i);
        store(hn::Add(value, load(bias_slope + c)), bias_slope + c);
      }
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(spread_block);
HWY_EXPORT(add_scaled);
HWY_EXPORT(pass_slope);

namespace train {
namespace {

void add_floats(const float* values, int count, float* sums, float share = 1) {
  HWY_DYNAMIC_DISPATCH(add_scaled)(values, share, count, sums);
}

}  // namespace

void slope_by_sums(const Tensor& slope, const Tensor& out, const Tensor* skipped, bool rectified,
                   Tensor& by_sums, float* bias_slope) {
  by_sums.reshape(out.width(), out.height(), out.channels());
  HWY_DYNAMIC_DISPATCH(pass_slope)(slope, out, skipped, rectified, by_sums, bias_slope);
}

void add_tensor(const Tensor& part, Tensor& sum) {
  for (int y = 0; y < sum.height(); ++y)
    add_floats(part.at(0, y), sum.width() * sum.channels(), sum.at(0, y));
}

void slope_by_3x3(std::span<const Tensor> in, std::span<const Tensor> by_sums, float* out) {
  constexpr int kBatch = 40;
  const int inputs = in[0].channels(), outputs = by_sums[0].channels(), pairs = inputs * outputs;
  const int each = winograd_blocks(in[0]), all = each * static_cast<int>(in.size());
  Plane seen(kBatch * inputs, 36), slopes(kBatch * outputs, 36), sums(pairs, 36, 0), part(pairs, 1);
  for (int first = 0; first < all; first += kBatch) {
    const int blocks = std::min(kBatch, all - first);
    for (int i = 0; i < blocks; ++i) {
      const int example = (first + i) / each, block = (first + i) % each;
      winograd_points(in[example], block, &seen.at(i * inputs, 0), seen.stride());
      HWY_DYNAMIC_DISPATCH(spread_block)
      (by_sums[example], block, &slopes.at(i * outputs, 0), slopes.stride());
    }
    for (int point = 0; point < 36; ++point) {
      accumulate({.rows = inputs,
                  .segments = 1,
                  .depth = blocks,
                  .columns = outputs,
                  .a = seen.row(point),
                  .a_row = 1,
                  .a_depth = inputs,
                  .b = slopes.row(point),
                  .b_depth = outputs,
                  .c = part.row(0),
                  .c_row = outputs});
      add_floats(part.row(0), pairs, sums.row(point));
    }
  }
  // The transform of one tap alone has its share in each point.
  std::fill_n(out, 9 * pairs, 0.0F);
  for (int tap = 0; tap < 9; ++tap) {
    std::array<float, 9> alone{};
    alone[tap] = 1;
    const std::vector<float> shares = WinogradWeights(alone, 1, Products::kFloat).floats;
    for (int point = 0; point < 36; ++point)
      add_floats(sums.row(point), pairs, out + tap * pairs, shares[point]);
  }
}

void slope_by_blocks(std::span<const Tensor> fine, std::span<const Tensor> coarse, int side,
                     float* out) {
  const int rows = side * fine[0].channels(), columns = coarse[0].channels();
  Plane part(rows * columns, 1);
  std::fill_n(out, side * rows * columns, 0.0F);
  for (size_t example = 0; example < fine.size(); ++example) {
    for (int y = 0; y < coarse[0].height() * side; ++y) {
      accumulate({.rows = rows,
                  .segments = 1,
                  .depth = coarse[0].width(),
                  .columns = columns,
                  .a = fine[example].at(0, y),
                  .a_row = 1,
                  .a_depth = rows,
                  .b = coarse[example].at(0, y / side),
                  .b_depth = columns,
                  .c = part.row(0),
                  .c_row = columns});
      add_floats(part.row(0), rows * columns, out + y % side * rows * columns);
    }
  }
}

}  // namespace train
}  // namespace strata
#endif
