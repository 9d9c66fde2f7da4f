// Cuts a selection into holes that can each be filled from a small window.
#pragma once

#include <vector>

#include "common/image/picture.h"

namespace strata {

struct Hole {
  Rect rect;       // It fills the selected pixels in here that no earlier hole has.
  int radius = 0;  // About that of the largest disc that fits.
  // Holes of one turn lie apart. A later one carries on from the earlier ones that it touches.
  int turn = 0;
};

// In the order of their turns. A long one, such as a scratch, comes as several. So does one
// that is wider than `largest_radius` pixels, whose inner ones then have no rim.
std::vector<Hole> holes_in(const Picture& picture, int largest_radius, const Context& context);

}  // namespace strata
