#include "common/network/matrix.h"

#include <array>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/network/matrix.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

using PairSums = hn::Vec<Ints>;

// Each factor is scaled to this length. Then no element passes 16 bits, and by Cauchy and Schwarz
// no dot product passes 32.
constexpr float kCodedLength = 32000;
// Added to a squared length, so that zeros can be scaled.
constexpr float kLeastSquare = 1e-24F;
constexpr int kPanel = Matrix::kPanel, kFirstWeight = 2 * kPanel;
// So many rows' sums of two vectors stay in registers.
constexpr int kGroupRows = HWY_MAX_BYTES >= 64 ? 12 : 6;
// So many are coded at once, and stay in the cache while the panels pass.
constexpr int kBatchRows = 96;

HWY_INLINE Vec paired(Vec lower, Vec upper) {
  return hn::BitCast(Floats(), hn::Or(hn::And(hn::NearestInt(lower), hn::Set(Ints(), 0xFFFF)),
                                      hn::ShiftLeft<16>(hn::NearestInt(upper))));
}

// Writes each kMaxLanes pairs `step` after the last, and returns what 1 in them stands for.
HWY_INLINE float code_row(const float* row, int length, float* to, int step) {
  const int whole = length / kPanel * kPanel;
  const auto in_tail = [&](int x) HWY_ATTR {
    return x < length ? first_lanes(load(row + x), length - x) : splat(0);
  };
  Vec first = splat(0), second = first;
  for (int x = 0; x < whole; x += 2 * lanes()) {
    const Vec a = load(row + x), b = load(row + x + lanes());
    first = hn::MulAdd(a, a, first);
    second = hn::MulAdd(b, b, second);
  }
  for (int x = whole; x < length; x += lanes()) first = hn::MulAdd(in_tail(x), in_tail(x), first);
  const float unit = std::sqrt(sum_of_lanes(hn::Add(first, second)) + kLeastSquare) / kCodedLength;
  const Vec scale = splat(1 / unit);
  for (int x = 0; x < whole; x += kPanel, to += step) {
    for (int i = 0; i < kMaxLanes; i += lanes())
      store(
          paired(hn::Mul(load(row + x + i), scale), hn::Mul(load(row + x + i + kMaxLanes), scale)),
          to + i);
  }
  for (int i = 0; whole < length && i < kMaxLanes; i += lanes())
    store(
        paired(hn::Mul(in_tail(whole + i), scale), hn::Mul(in_tail(whole + i + kMaxLanes), scale)),
        to + i);
  return unit;
}

struct Block {
  const float *codes, *units;  // Of a group of rows.
  const float* panel;          // From the first of the outputs on.
  int chunks;
  float* out;
  ptrdiff_t stride;
  int rows, columns;  // That are wanted.
  bool adds;
};

template <int kRows>
HWY_NOINLINE void multiply_block(const Block& block) {
  std::array<std::array<PairSums, 2>, kRows> sums;
  for (auto& of_row : sums) of_row.fill(hn::Zero(Ints()));
  const float *codes = block.codes, *weights = block.panel + kFirstWeight;
  for (int chunk = block.chunks; chunk > 0; --chunk, codes += kGroupRows * kMaxLanes) {
#pragma GCC unroll 2
    for (int k = 0; k < kMaxLanes; ++k, weights += kPanel) {
      const std::array right{hn::BitCast(Ints(), load(weights)),
                             hn::BitCast(Ints(), load(weights + lanes()))};
#pragma GCC unroll 12
      for (int i = 0; i < kRows; ++i) {
        int32_t pair = 0;
        std::memcpy(&pair, codes + i * kMaxLanes + k, sizeof pair);
        const PairSums left = hn::Set(Ints(), pair);
        for (int j = 0; j < 2; ++j) sums[i][j] = add_pair_products(left, right[j], sums[i][j]);
      }
    }
  }
  for (int j = 0; j < 2 && j * lanes() < block.columns; ++j) {
    const Vec unit = load(block.panel + j * lanes()),
              bias = load(block.panel + kPanel + j * lanes());
    float* to = block.out + j * lanes();
#pragma GCC unroll 12
    for (int i = 0; i < kRows; ++i, to += block.stride) {
      if (i >= block.rows) break;
      const Vec value = hn::MulAdd(hn::ConvertTo(Floats(), sums[i][j]),
                                   hn::Mul(unit, splat(block.units[i])), bias);
      store(block.adds ? hn::Add(value, load(to)) : value, to);
    }
  }
}

void multiply_batch(const View& rows, const Matrix& matrix, Plane& out, int top, bool adds) {
  const int chunks = divide_up(rows.width, kPanel), groups = divide_up(rows.height, kGroupRows);
  Plane codes(chunks * kGroupRows * kMaxLanes, groups);
  if (rows.height % kGroupRows != 0) std::fill_n(codes.row(groups - 1), codes.width(), 0.0F);
  std::array<float, kBatchRows> units;
  for (int y = 0; y < rows.height; ++y)
    units[y] =
        code_row(rows.row(y), rows.width, codes.row(y / kGroupRows) + y % kGroupRows * kMaxLanes,
                 kGroupRows * kMaxLanes);
  for (int x = 0; x < matrix.outputs(); x += 2 * lanes()) {
    for (int y = 0; y < rows.height; y += kGroupRows) {
      const Block block{codes.row(y / kGroupRows),
                        &units[y],
                        matrix.panels().row(x / kPanel) + x % kPanel,
                        chunks,
                        &out.at(x, top + y),
                        out.stride(),
                        rows.height - y,
                        matrix.outputs() - x,
                        adds};
      block.rows > 4 ? multiply_block<kGroupRows>(block) : multiply_block<4>(block);
    }
  }
}

}  // namespace

void multiply_rows(const View& rows, const Matrix& matrix, Plane& out, bool adds) {
  for (int top = 0; top < rows.height; top += kBatchRows)
    multiply_batch(rows.part({0, top, rows.width, std::min(kBatchRows, rows.height - top)}), matrix,
                   out, top, adds);
}

void pack_rows(const View& rows, Plane& panels) {
  panels.fill(0);
  Plane pairs((panels.width() - kFirstWeight) / kPanel, 1);
  for (int y = 0; y < rows.height; ++y) {
    float* to = panels.row(y / kPanel) + y % kPanel;
    *to = code_row(rows.row(y), rows.width, pairs.row(0), kMaxLanes);
    for (int k = 0; k < pairs.width(); ++k)
      std::memcpy(to + kFirstWeight + k * kPanel, &pairs.at(k, 0), sizeof(float));
  }
}

void pack_columns(const View& rows, Plane& panels) {
  for (int x = 0; x < panels.height() * kPanel; x += lanes()) {
    const auto at = [&](int y) HWY_ATTR {
      return y < rows.height && x < rows.width ? first_lanes(load(rows.row(y) + x), rows.width - x)
                                               : splat(0);
    };
    Vec square = splat(kLeastSquare);
    for (int y = 0; y < rows.height; ++y) square = hn::MulAdd(at(y), at(y), square);
    const Vec scale = hn::Div(splat(kCodedLength), hn::Sqrt(square));
    float* to = panels.row(x / kPanel) + x % kPanel;
    store(hn::Div(splat(1), scale), to);
    store(splat(0), to + kPanel);
    to += kFirstWeight;
    for (int first = 0; first < rows.height; first += kPanel) {
      for (int y = first; y < first + kMaxLanes; ++y, to += kPanel)
        store(paired(hn::Mul(at(y), scale), hn::Mul(at(y + kMaxLanes), scale)), to);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(multiply_rows);
HWY_EXPORT(pack_rows);
HWY_EXPORT(pack_columns);

Matrix::Matrix(int inputs, int outputs)
    : inputs_(inputs),
      outputs_(outputs),
      panels_((2 + round_up(inputs, kPanel) / 2) * kPanel, divide_up(outputs, kPanel)) {}

Matrix Matrix::of_rows(const View& rows, std::span<const float> bias) {
  Matrix matrix(rows.width, rows.height);
  HWY_DYNAMIC_DISPATCH(pack_rows)(rows, matrix.panels_);
  for (int j = 0; j < std::ssize(bias); ++j)
    matrix.panels_.at(kPanel + j % kPanel, j / kPanel) = bias[j];
  return matrix;
}

Matrix Matrix::of_columns(const View& rows) {
  Matrix matrix(rows.height, rows.width);
  HWY_DYNAMIC_DISPATCH(pack_columns)(rows, matrix.panels_);
  return matrix;
}

Plane Matrix::operator()(const View& rows) const {
  Plane out(outputs_, rows.height);
  HWY_DYNAMIC_DISPATCH(multiply_rows)(rows, *this, out, false);
  return out;
}

void Matrix::add(const View& rows, Plane& sums) const {
  HWY_DYNAMIC_DISPATCH(multiply_rows)(rows, *this, sums, true);
}

}  // namespace strata
#endif
