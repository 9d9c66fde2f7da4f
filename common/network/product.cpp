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
  for (int i = 0; i < kRows; ++i) {
    for (int j = 0; j < kVectors; ++j) sum[i][j] = splat(0);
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
  for (int i = 0; i < kRows; ++i) {
    for (int j = 0; j < kVectors; ++j) store(sum[i][j], c + i * p.c_row + j * width);
  }
}

template <int kVectors>
void strip(const Product& p, int n) {
  int m = 0;
  // Eight rows are quicker as two fours than as a six and two ones.
  for (; p.rows - m >= 6 && p.rows - m != 8; m += 6) block<6, kVectors>(p, m, n);
  for (; p.rows - m >= 4; m += 4) block<4, kVectors>(p, m, n);
  for (; m < p.rows; ++m) block<1, kVectors>(p, m, n);
}

}  // namespace

void accumulate_product(const Product& product) {
  // Three vectors at once need more than sixteen registers.
  if (HWY_MAX_BYTES >= 64 && product.columns == 3 * lanes()) return strip<3>(product, 0);
  int n = 0;
  for (; n + 2 * lanes() <= product.columns; n += 2 * lanes()) strip<2>(product, n);
  if (n < product.columns) strip<1>(product, n);
}

void activate_row(const float* sums, std::span<const float> bias, bool rectified,
                  const float* added, int pixels, float* out) {
  const Vec least = splat(rectified ? 0 : -INFINITY);
  const int channels = static_cast<int>(bias.size());
  for (int at = 0; at < pixels * channels; at += channels) {
    for (int c = 0; c < channels; c += lanes()) {
      const Vec value = hn::Max(hn::Add(load(sums + at + c), load(&bias[c])), least);
      store(added == nullptr ? value : hn::Add(value, load(added + at + c)), out + at + c);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(accumulate_product);
HWY_EXPORT(activate_row);

void activate(const float* sums, std::span<const float> bias, bool rectified, const float* added,
              int pixels, float* out) {
  HWY_DYNAMIC_DISPATCH(activate_row)(sums, bias, rectified, added, pixels, out);
}

void accumulate(const Product& product) { HWY_DYNAMIC_DISPATCH(accumulate_product)(product); }

}  // namespace strata
#endif
