#pragma once

#include "common/description/filter.h"

namespace strata {

// Runs the filter as if the picture were a tile among its copies.
Result run_wrapped(const Request& request, const Context& context);

}  // namespace strata
