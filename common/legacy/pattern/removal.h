// Revision 1 of strata:pattern. Stored live filters depend on its look.
#pragma once

#include "common/legacy/pattern/pattern_map.h"

namespace strata::legacy {

struct RemovalOptions {
  PeriodRange range;
  float strength = 0.5F;  // From 0, which keeps most detail, to 1, which leaves least pattern.
};

// `region` of the picture without the pattern. If the map has none, the pixels are as they were.
Image remove_pattern(const Picture& picture, const Rect& region, const PatternMap& map,
                     const RemovalOptions& options, const Context& context);

}  // namespace strata::legacy
