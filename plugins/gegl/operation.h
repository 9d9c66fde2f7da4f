#pragma once

#include "common/description/filter.h"

namespace strata::live {

// Registers the filter's operation, unless another copy of the module has.
void register_operation(const Filter& filter);

}  // namespace strata::live
