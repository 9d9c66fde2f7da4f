// What Remove Pattern tells the user.
#pragma once

#include <string>

#include "common/methods/pattern/removal.h"

namespace strata {

// A translated line such as "Print screen, 133 lines per inch at 45°". Without a resolution, which
// is then 0, it gives the period in pixels.
std::string describe_patterns(const Patterns& patterns, double pixels_per_inch);

}  // namespace strata
