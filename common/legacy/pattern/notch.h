// The first estimate of the pattern: in large tiles, the share of each peak that stands above the
// photo. It is sharp in frequency, and so vague about where the pattern is.
#pragma once

#include "common/legacy/pattern/pattern_map.h"
#include "common/methods/pattern/windows.h"

namespace strata::legacy {

struct NotchOptions {
  int side;  // Of a tile.
  PeriodRange range;
};

// `image` is `area` of a picture with these `bounds`, in opponent colours, and holds every tile
// that touches `wanted`. Returns the pattern in `wanted`, which may reach past the picture: it goes
// on there.
Image notch_pattern(const Image& image, const Rect& area, const Rect& bounds, const Rect& wanted,
                    const PatternMap& map, const NotchOptions& options, const Context& context);

}  // namespace strata::legacy
