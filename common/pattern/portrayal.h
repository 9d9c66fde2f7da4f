// What was found, for the user.
#pragma once

#include "common/pattern/pattern_map.h"

namespace strata {

struct Lattice {
  enum class Kind { kSquare, kHexagonal, kStripes, kOther };
  Kind kind;
  float period;  // In pixels.
  int degrees;   // Anticlockwise from level, and below 90.
};

// Of at least one peak, the strongest first.
Lattice lattice_of(const std::vector<Peak>& peaks);

// The spectrum in grey, with frequency 0 in the middle and a coloured ring around each peak.
Image paint_spectrum(const PatternMap& map, int side);

}  // namespace strata
