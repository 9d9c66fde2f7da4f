// What the alpha channel of stored pixels is like.
#pragma once

#include "plugins/pixels/encoding.h"

namespace strata::host {

// Compositing floats leaves an opaque pixel this near to 1.
inline constexpr float kOpaqueFrom = 1 - 1e-6F;

// With hard alpha each pixel is opaque or wholly transparent, so a copy on top changes nothing.
enum class Alpha { kOpaque, kHard, kSoft };

Alpha alpha_in(const Pixels& pixels, const Rect& rect);
// The bounds of what is not wholly transparent.
Rect visible_part(const Pixels& pixels);

}  // namespace strata::host
