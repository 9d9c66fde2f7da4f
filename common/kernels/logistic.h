#pragma once

#include "common/image/plane.h"

namespace strata {

// plane = 1 / (1 + e^−(plane + lean)).
void open_gates(Plane& plane, float lean);

}  // namespace strata
