// From clicks to the features of the surfaces that they mean.
#pragma once

#include <array>

#include "common/methods/select/encoding.h"
#include "common/methods/select/likeness.h"

namespace strata {

// A surface's features, and a cell where it was pointed at.
struct Prototype {
  std::array<float, kMatcher.outputs> features{};
  Pin cell;
};

// The surface that shows at a pixel: the mean of all that is like it.
Prototype prototype_at(const Likeness& likeness, const Pin& pixel);
// The surfaces that make up most of what `weights` marks. None if it marks nothing.
std::vector<Prototype> prototypes_under(const Likeness& likeness, const Plane& weights);

float square_between(const Prototype& a, const Prototype& b);
// For each pixel of the features, the square of its distance from the prototype's.
Plane squares_to(const Image& features, const Prototype& prototype);
// That of a cell alone.
Prototype cell_prototype(const Image& features, const Pin& cell);

}  // namespace strata
