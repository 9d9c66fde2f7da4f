// The innermost loop of Repair Selection.
#pragma once

#include <array>
#include <cstddef>

namespace strata {

inline constexpr int kRepairRadius = 3, kRepairSide = 2 * kRepairRadius + 1;

// What is compared of a pixel: its colour, and then the amplitudes of its texture.
using PixelTraits = std::array<float, 8>;

// Weighted sums over a patch, of target less source and of its square.
struct PatchDifference {
  PixelTraits sums, squares;
};

// The pointers are to the patches' corners, and `stride` pixels lead from row to row of all three.
using PatchComparison = void (*)(const PixelTraits* target, const float* weights,
                                 const PixelTraits* source, ptrdiff_t stride,
                                 PatchDifference& difference);
// The one for this CPU.
PatchComparison patch_comparison();

}  // namespace strata
