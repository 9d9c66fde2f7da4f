// Pictures without texture: what the network should give back.
#pragma once

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

// The photo blurred within each segment: sharp outlines and smooth shading.
Image flatten_segments(const Image& photo, const Plane& segments, float sigma);

// The photo smoothed within each segment, by as much as is usual around each pixel. What stands out
// from its surroundings stays: eyes, letters, wires. With more `strength` (0 to 1), less does.
Image calm_photo(const Image& photo, const Plane& segments, float limit, float strength);

// Covers the image with a few flat colours that meet in long straight edges, where a halo shows
// most.
void paint_fields(Image& image, Plane& segments, lab::Random& random);

// Adds what the drawings lack: thin lines, lettering, corners and soft shadows.
void paint_shapes(Image& image, Plane& segments, lab::Random& random);

}  // namespace strata::train
