#pragma once

#include "common/methods/pattern/peaks.h"
#include "common/methods/pattern/wave.h"

namespace strata::legacy {

// The waves that lie over a picture, whatever is selected. `spotted` is whether the spotter has
// found a pattern in it.
std::vector<Wave> find_waves(const Picture& picture, const PeriodRange& given, bool spotted,
                             const Context& context);

}  // namespace strata::legacy
