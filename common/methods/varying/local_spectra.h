// The spectrum of Eq. 7, place by place.
#pragma once

#include <vector>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// Each plane has a pixel for each cell of the picture, and there is one for each component index.
struct LocalSpectra {
  // With `colour`, the flow sees the mix of the channels in which the fine detail is strongest.
  LocalSpectra(const Image& picture, bool colour, int last, const Context& context);

  int last() const { return static_cast<int>(amplitudes.size()) - 1; }
  Rect cells() const { return amplitudes[0].bounds(); }

  int cell_side;
  // Of three neighbouring components together: the square of the mean root of their magnitude. That
  // mean hears what fills the cell, and hardly an edge or a line that crosses it.
  std::vector<Plane> amplitudes;
  // That over the root mean square, in and around the cell: 0.68 for noise, and less for lines.
  std::vector<Plane> densities;
  // The amplitude of one component alone. It is noisy, but tells close textures apart.
  std::vector<Plane> components;
};

}  // namespace strata
