#pragma once

#include "common/image/picture.h"

namespace strata {

// The picture's bounds less its transparent margins; or all of them, if nothing is visible. It
// looks only at the margins and at a little more.
Rect visible_frame(const Picture& picture);

}  // namespace strata
