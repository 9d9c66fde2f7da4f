// The image encoder of Ravi et al., "SAM 2: Segment Anything in Images and Videos", 2024; the tiny
// one of version 2.1.
#pragma once

#include "common/network/transformer_block.h"

namespace strata {

inline constexpr ModelKind kSam = pretrained_kind("sam2.1-hiera-tiny.bin");
// A picture's sides are multiples of the first. A token stands for the second, and a pixel of a
// mask for the third.
inline constexpr int kSamGridPixels = 32, kSamTokenPixels = 16, kSamMaskPixels = 4;

struct SamEmbedding {
  TokenGrid grid;
  // Beside each of those tokens: the features of its 2×2 quarters, and those of each one's
  // quarters.
  Plane halves, quarters;
};

SamEmbedding sam_embedding(const Image& picture, const Context& context);

}  // namespace strata
