#pragma once

#include "tools/train/shared/lattice.h"

namespace strata::train {

// A weave or a knit, of deviation about 1.
Plane weave(const Warp& warp, float period, lab::Random& random);

}  // namespace strata::train
