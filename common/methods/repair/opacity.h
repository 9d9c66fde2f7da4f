#pragma once

#include "common/image/picture.h"

namespace strata {

// The alpha of `hole`, which lies in `window`. What was erased gets that of its surroundings, and
// soft transparency stays. Empty if nothing was erased.
Plane opacity_after_repair(const Picture& picture, const Rect& hole, const Rect& window);

}  // namespace strata
