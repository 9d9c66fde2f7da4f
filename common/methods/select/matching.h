// From the surfaces that were pointed at to the cells that show them.
#pragma once

#include "common/methods/select/prototypes.h"

namespace strata {

// For each cell, the logit that it shows one of `like` and none of `unlike`. `leniency` is a logit
// that is granted to the former. With no `like`, any other surface counts.
Plane match(const Likeness& likeness, const std::vector<Prototype>& like,
            const std::vector<Prototype>& unlike, float leniency);

// Clears the specks inside and outside, and if `contiguous` all that touches no cell which
// `anchors` marks above 0. A speck that it marks, above or below 0, stays.
void tidy(Plane& logits, const Plane& anchors, bool contiguous);

}  // namespace strata
