#pragma once

#include "common/image/plane.h"

namespace strata {

// For each pixel above 0, the length of the shortest way across sides and corners to one that is
// not; 0 for those. The plane's border is no such pixel, and with none the length is infinite.
Plane depth_in(const Plane& mask);

}  // namespace strata
