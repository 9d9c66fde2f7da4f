// Oquab et al., "DINOv2: Learning Robust Visual Features without Supervision", 2023; the small one.
#pragma once

#include "common/network/transformer_block.h"

namespace strata {

inline constexpr ModelKind kDinov2 = pretrained_kind("dinov2-small.bin");
inline constexpr int kDinoPatchPixels = 14, kDinoBlocks = 12;

// For each of `depths`, which rise: the patches' normalised tokens after so many blocks. The
// picture's sides are multiples of the patch's.
std::vector<TokenGrid> dino_features(const Image& picture, std::span<const int> depths,
                                     const Context& context);

}  // namespace strata
