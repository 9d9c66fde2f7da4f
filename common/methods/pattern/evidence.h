// What repeats in a picture: in large tiles, the share of each spectral peak that stands above the
// photo. It sees hundreds of periods, where a network sees a few. But it is vague about place, and
// takes type and fences too, so it is only evidence for the networks, which were trained on it.
#pragma once

#include <functional>

#include "common/image/picture.h"

namespace strata {

// Longer periods than this fade out of the evidence.
inline constexpr float kLongestEvidencePixels = 36;

// The evidence in `wanted`, in opponent colours. Where `needed` refuses a tile, that adds nothing.
// A tile has this side, unless the picture needs less.
Image notch_evidence(const Picture& picture, const Rect& wanted, const Context& context,
                     const std::function<bool(const Rect&)>& needed = {}, int side = 512);

}  // namespace strata
