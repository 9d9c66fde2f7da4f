// The input of the matcher, a network that gives each place numbers which are alike wherever one
// surface shows. The trainer and the filter share this.
#pragma once

#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kMatcher{"texture-matcher.bin", 32, 16};

// For each of 2×2 pixels: the logarithm of the brightness less its local mean, and two ratios of
// the colours. Light and shade hardly move those. Then the texture's moments, for whose sake the
// picture's sides are multiples of 16.
void encode_for_matcher(const Image& picture, Tensor& input);

}  // namespace strata
