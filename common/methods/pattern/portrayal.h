// What was found, for the user.
#pragma once

#include "common/methods/pattern/peaks.h"

namespace strata {

struct Lattice {
  enum class Kind { kSquare, kHexagonal, kStripes, kOther };
  Kind kind;
  float period;  // In pixels.
  int degrees;   // Anticlockwise from level, and below 90.
};

// Of at least one peak, the strongest first.
Lattice lattice_of(const std::vector<Peak>& peaks);

// A Prominence's power in grey, with frequency 0 in the middle and a coloured ring around each
// peak.
Image paint_spectrum(const Plane& power, const std::vector<Peak>& peaks, int side);

// The picture in grey, and in the rings' colour as far as `shares` says.
Image paint_places(const Image& picture, const Plane& shares);

}  // namespace strata
