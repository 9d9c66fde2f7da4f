// Finds, for each piece of a blurred area, the place in a donor that looks most like it.
// Everything here is in working pixels.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "common/spectral/patch_descriptor.h"

namespace strata {

// Where a piece's centre lies in a donor, and how the donor is turned and mirrored to fit.
struct Pose {
  int donor = -1;
  float x = 0;
  float y = 0;
  float angle = 0;
  bool mirrored = false;

  // The pose of the point (dx, dy) from the piece's centre.
  Pose moved(float dx, float dy) const {
    if (mirrored) dx = -dx;
    const float cosine = std::cos(angle), sine = std::sin(angle);
    return {donor, x + cosine * dx + sine * dy, y + cosine * dy - sine * dx, angle, mirrored};
  }
};

struct Piece {
  int x;
  int y;
  Pose pose;
  float contrast = 1;  // What the donor must be multiplied by.
  float correlation = 0;
};

// Brightness with only the scales that the target still has, and how far each pixel counts.
struct Sheet {
  Plane plane;
  Plane coverage;
  float misfit = 0;  // How unlike the target's its bands are as a whole.
};

// Pieces lie half their side apart, wherever the target has any coverage. The descriptor proposes
// places, mirroring and rotation; correlation settles them; and neighbours pass good poses on, so
// that strands carry on from piece to piece. Throws an Error if no donor has room for a piece.
std::vector<Piece> match_pieces(const Sheet& target, std::span<const Sheet> donors,
                                const Context& context);

}  // namespace strata
