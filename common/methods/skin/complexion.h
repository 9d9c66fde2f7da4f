// What the reader makes of one person, or of one surface.
#pragma once

#include "common/image/picture.h"
#include "common/image/pin.h"
#include "common/methods/skin/reading.h"

namespace strata {

// Its planes have a value for each cell.
struct Complexion {
  Rect window;  // In the picture.
  double cell_pixels = 2;
  float face = 0;  // The width in pixels that all sizes follow.

  Plane skin;  // From 0 to 1.
  // What they add to each channel's density.
  Image spots, moles, blotches;

  // A cell's middle in the picture, and the other way round.
  Pin pixel_of(int x, int y) const;
  Pin cell_of(const Pin& pixel) const;
  // `rect` of the picture, smoothly, from a plane of the cells from `first` on.
  Plane enlarged(const Plane& cells, const Rect& rect, const Pin& first = {}) const;
};

// `sample` is a part of the window that is mostly skin.
Complexion read_complexion(const Picture& picture, const Rect& window, float face,
                           const Rect& sample, const Context& context);

// For a surface that is no skin: takes all of it, and all of its unevenness for blotches.
void take_as_plain(const Picture& picture, Complexion& complexion, const Context& context);

}  // namespace strata
