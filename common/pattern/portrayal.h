// What was found, for the user.
#pragma once

#include <string>

#include "common/pattern/pattern_map.h"

namespace strata {

// A translated line such as "Print screen, 133 lines per inch at 45°". Without a resolution, which
// is then 0, it gives the period in pixels.
std::string name_pattern(const std::vector<Peak>& peaks, double pixels_per_inch);

// The spectrum in grey, with frequency 0 in the middle and a coloured ring around each peak.
Image paint_spectrum(const PatternMap& map, int side);

}  // namespace strata
