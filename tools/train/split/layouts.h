// Where the pieces of a picture lie that is made of them: tiles, beads, stitches or strokes.
#pragma once

#include <vector>

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

struct Piece {
  float x, y;
  float angle;
  float length, breadth;
};

// From each pixel to the nearest border between two segments.
Plane outline_distances(const Plane& segments);

// Rises by about 1 a pixel. Its contours follow the outlines, circle a point, or drape.
Plane some_contours(const Plane& distances, lab::Random& random);

// They cover the square of the distances: on a lattice, in rows along contours, or at random.
std::vector<Piece> lay_out(const Plane& distances, float size, lab::Random& random);

}  // namespace strata::train
