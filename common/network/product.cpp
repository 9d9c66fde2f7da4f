#include "common/network/product.h"

#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/network/product.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

// kRows × kVectors sums stay in registers; 6 × 2 fills AVX2's sixteen.
template <int kRows, int kVectors>
HWY_NOINLINE void block(const Product& p, int m, int n) {
  const int width = lanes();
  const ptrdiff_t a_row = p.a_row, a_depth = p.a_depth, b_depth = p.b_depth;
  float* c = p.c + m * p.c_row + n;
  std::array<std::array<Vec, kVectors>, kRows> sum;
  for (int j = 0; j < kVectors; ++j) {
    const int column = n + j * width, biases = static_cast<int>(p.bias.size());
    const Vec bias =
        biases == 0 ? splat(0) : load(&p.bias[column < biases ? column : column % biases]);
    for (int i = 0; i < kRows; ++i) sum[i][j] = bias;
  }
  for (int s = 0; s < p.segments; ++s) {
    const float* a = p.a + m * a_row + s * p.a_segment;
    const float* b = p.b + s * p.b_segment + n;
    for (int k = p.depth; k > 0; --k, a += a_depth, b += b_depth) {
      std::array<Vec, kVectors> right;
      for (int j = 0; j < kVectors; ++j) right[j] = load(b + j * width);
      for (int i = 0; i < kRows; ++i) {
        const Vec left = splat(a[i * a_row]);
        for (int j = 0; j < kVectors; ++j) sum[i][j] = hn::MulAdd(left, right[j], sum[i][j]);
      }
    }
  }
  const Vec least = splat(p.rectified ? 0 : -INFINITY);
  const float* added = p.added == nullptr ? nullptr : p.added + (c - p.c);
  const ptrdiff_t c_row = p.c_row;
  for (int i = 0; i < kRows; ++i) {
    for (int j = 0; j < kVectors; ++j) {
      const Vec value = hn::Max(least, sum[i][j]);
      const ptrdiff_t at = i * c_row + j * width;
      store(added == nullptr ? value : hn::Add(value, load(added + at)), c + at);
    }
  }
}

template <int kVectors>
void strip(const Product& p, int n) {
  int m = 0;
  // One vector's six sums would wait for each other.
  if constexpr (kVectors == 1) {
    for (; p.rows - m >= 8; m += 8) block<8, 1>(p, m, n);
  }
  // Eight rows are quicker as two fours than as a six and a two.
  for (; p.rows - m >= 6 && p.rows - m != 8; m += 6) block<6, kVectors>(p, m, n);
  for (; p.rows - m >= 4; m += 4) block<4, kVectors>(p, m, n);
  for (; p.rows - m >= 2; m += 2) block<2, kVectors>(p, m, n);
  if (m < p.rows) block<1, kVectors>(p, m, n);
}

}  // namespace

void accumulate_product(const Product& product) {
  // Three vectors at once need more than sixteen registers.
  if (HWY_MAX_BYTES >= 64 && product.columns == 3 * lanes()) return strip<3>(product, 0);
  int n = 0;
  for (; n + 2 * lanes() <= product.columns; n += 2 * lanes()) strip<2>(product, n);
  if (n < product.columns) strip<1>(product, n);
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(accumulate_product);

void accumulate(const Product& product) { HWY_DYNAMIC_DISPATCH(accumulate_product)(product); }

}  // namespace strata
#endif
