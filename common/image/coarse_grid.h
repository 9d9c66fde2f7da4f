// Smooth quantities that a survey keeps on a coarse grid.
#pragma once

#include <vector>

#include "common/image/plane.h"

namespace strata {

// Where a row or a column of samples lies, in pixels from the picture's corner.
using Places = std::vector<float>;

// Of `count` pixels from `first` on. Outside the picture's `length` it repeats, as a tile does.
Places places_of(int first, int count, int length);

// Node i of a grid lies at origin + i · spacing, each way.
struct Nodes {
  float origin_x = 0, origin_y = 0;
  float spacing = 1;
};

// Bilinear. Past its outer nodes the grid is constant.
Plane sample_grid(const Plane& grid, const Nodes& nodes, const Places& across, const Places& down);

}  // namespace strata
