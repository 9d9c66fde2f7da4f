// The input of the spotter, a network that says where a picture has a pattern and not type,
// hatching or a thing that repeats.
#pragma once

#include "common/network/network.h"

namespace strata::legacy {

inline constexpr NetworkKind kSpotter{"pattern-spotter.bin", 32, 16, 1};
// An input stands for a square of so many pixels each way. An output stands for one of twice that,
// and has two logits: that a pattern shows there, and that this is dots or pixels and no texture or
// banding.
inline constexpr int kSpotterBlockPixels = 4;
inline constexpr int kSpotPixels = 8;

// From a picture's brightness and its evidence, whose sides are multiples of the block's. A block
// gets the shape of its detail, and how strong and which way the slopes are in the picture, in the
// evidence, and in what that leaves.
void encode_for_spotter(const Plane& grey, const Plane& evidence, Tensor& input);

}  // namespace strata::legacy
