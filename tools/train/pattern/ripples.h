// Bands, and the moiré of a photographed display.
#pragma once

#include "tools/train/shared/lattice.h"

namespace strata::train {

// In both, a pixel stands for `step` of the picture's own.

// Of deviation about 1.
Plane band_pattern(int side, float period, float step, lab::Random& random);

struct Ripple {
  Ripple(int side, float step, bool of_display, lab::Random& random);

  // Adds this part of the relief to perceptual RGB.
  void lay(const Image& part, Image& picture) const;

  bool moire;
  Plane area;  // From 0 to 1.
  Image relief;
  float in_black, in_white;  // Its strength there.
};

}  // namespace strata::train
