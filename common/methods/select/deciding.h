// The decider, a network that says where a surface ends. No distance between features does that in
// every picture: light and folds change them slowly but far, and a surface's end by a step that may
// be small. The trainer and the filter share this.
#pragma once

#include "common/methods/select/prototypes.h"

namespace strata {

// It works on blocks of 2×2 cells, and its first four outputs are their logits.
inline constexpr NetworkKind kDecider{"surface-decider.bin", 32, 16};

// `like` is not empty. The tensor's sides are multiples of `grid`.
void encode_for_decider(const Likeness& likeness, const std::vector<Prototype>& like,
                        const std::vector<Prototype>& unlike, int grid, Tensor& input);

// For each cell, the logit that it shows one of `like`, and none of `unlike`.
Plane decide(const Likeness& likeness, const std::vector<Prototype>& like,
             const std::vector<Prototype>& unlike);

}  // namespace strata
