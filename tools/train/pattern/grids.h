// Things that lie on a grid and carry meaning. No kind is copied: each has an alphabet of its own,
// and what makes it no pattern is that a cell does not follow from its neighbours.
#pragma once

#include "tools/train/shared/artwork.h"

namespace strata::train {

// These give how much solid ink covers each pixel.
Plane symbol_grid(int side, lab::Random& random);
// Ruled or squared paper, and a table's shaded rows.
Plane ruling(int side, lab::Random& random);

// Perceptual RGB: a heat map, a mosaic, or a picture of large pixels.
Image coloured_grid(const Artwork& artwork, int side, lab::Random& random);

}  // namespace strata::train
