// A hole with all that it may draw on, at one scale after another.
#pragma once

#include <vector>

#include "common/image/context.h"
#include "common/image/pin.h"
#include "common/image/plane.h"
#include "common/methods/repair/patch_distance.h"

namespace strata {

// Each mask is 0 or 1.
struct Canvas {
  Image picture;
  Plane known;          // The pixels that say something. Those of the hole do not.
  Plane hole;           // Those that are to be filled.
  Plane giving;         // The known ones that may be copied.
  bool guided = false;  // The hole's own colours are the first guess.
};

// One octave of a canvas, as the search sees it.
struct Octave {
  int width() const { return known.width(); }
  int height() const { return known.height(); }
  int index(int x, int y) const { return y * width() + x; }
  // Whether all of the patch around this pixel may be copied.
  bool gives(int x, int y) const {
    return x >= 0 && y >= 0 && x < width() && y < height() && whole.at(x, y) > 0;
  }

  // In the hole, the first guess: unless that is guided, a smooth continuation of what is around
  // it.
  std::vector<PixelTraits> traits;
  Plane known, hole;
  Plane depth;  // How far each pixel is from a known one.
  Plane whole;
  Pins sources;  // The middles of the patches that may be copied.
  // Those of the patches that reach into the hole, in reading order; and for each pixel, its place
  // among them or −1.
  Pins targets;
  std::vector<int> target_at;
};

// From full size on, until a patch spans the hole or none would be left to copy. Empty if none is
// there at full size.
std::vector<Octave> octaves_of(const Canvas& canvas, const Context& context);

}  // namespace strata
