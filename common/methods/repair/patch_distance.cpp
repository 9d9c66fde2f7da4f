#include "common/methods/repair/patch_distance.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/methods/repair/patch_distance.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

void compare_patches(const PixelTraits* target, const float* weights, const PixelTraits* source,
                     ptrdiff_t stride, PatchDifference& difference) {
  const hn::CappedTag<float, std::tuple_size_v<PixelTraits>> d;
  for (size_t first = 0; first < std::tuple_size_v<PixelTraits>; first += hn::Lanes(d)) {
    auto sums = hn::Zero(d), squares = hn::Zero(d);
    for (int y = 0; y < kRepairSide; ++y) {
      // A row's sums are its own, so that the rows do not wait for each other.
      auto row_sums = hn::Zero(d), row_squares = hn::Zero(d);
      for (ptrdiff_t i = y * stride; i < y * stride + kRepairSide; ++i) {
        const auto apart =
            hn::Sub(hn::LoadU(d, &target[i][first]), hn::LoadU(d, &source[i][first]));
        const auto weighted = hn::Mul(apart, hn::Set(d, weights[i]));
        row_sums = hn::Add(row_sums, weighted);
        row_squares = hn::MulAdd(weighted, apart, row_squares);
      }
      sums = hn::Add(sums, row_sums);
      squares = hn::Add(squares, row_squares);
    }
    hn::StoreU(sums, d, &difference.sums[first]);
    hn::StoreU(squares, d, &difference.squares[first]);
  }
}

PatchComparison own_patch_comparison() { return compare_patches; }

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(own_patch_comparison);

PatchComparison patch_comparison() { return HWY_DYNAMIC_DISPATCH(own_patch_comparison)(); }

}  // namespace strata
#endif
