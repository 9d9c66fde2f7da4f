// Between pictures and the tensors of the leveller, a network that takes away bands and moiré. The
// trainer and the filter share this.
#pragma once

#include "common/methods/pattern/coarse_picture.h"
#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kLeveller{"pattern-leveller.bin", 48, 16};
// Output 4c + p is what the waves add to the logarithm of opponent colour c, in pixel p of a cell,
// in this unit.
inline constexpr float kLevellerUnit = 0.05F;

// For these cells of 2×2 coarse pixels. Past the picture's borders it is mirrored.
void encode_for_leveller(const CoarsePicture& coarse, const Rect& cells, Tensor& input);

// What the waves add to the logarithms of these channels, at the coarse picture's size.
Image waves_in(const CoarsePicture& coarse, int channels, const Context& context);

}  // namespace strata
