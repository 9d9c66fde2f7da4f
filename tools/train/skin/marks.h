// What lies on skin, as additions to each channel's density.
#pragma once

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

// Each is a square, for a face that is `face` pixels wide.
Image some_spots(int side, float face, lab::Random& random);
Image some_moles(int side, float face, lab::Random& random);
Image some_blotches(int side, float face, lab::Random& random);

}  // namespace strata::train
