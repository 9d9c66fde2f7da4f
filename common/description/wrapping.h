#pragma once

#include "common/description/filter.h"

namespace strata {

// Runs the filter as if the picture were a tile among its copies.
Split run_wrapped(const Request& request, const Context& context);

// For how many pixels that holds a method's planes at its peak.
int64_t wrapped_pixels(const Settings& settings, const Rect& tile, const Rect& region);

}  // namespace strata
