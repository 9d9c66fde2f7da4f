// Pictures without texture: what the network should give back.
#pragma once

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

// Each segment that is narrower than `width` joins a neighbour.
Plane merge_segments(const Image& photo, const Plane& segments, float width);
// The photo blurred within each segment: sharp outlines and smooth shading.
Image flatten_segments(const Image& photo, const Plane& segments, float sigma);
// A drawn outline lies a pixel or two off the photo's. This moves it there.
Image snap_outlines(const Image& flattened, const Image& photo);

// A square of the segments at a random place, `zoom` times as large.
Plane zoom_segments(const Plane& segments, int side, float zoom, lab::Random& random);
// Each segment in a flat colour.
Image paint_segments(const Plane& segments, lab::Random& random);

// Smooth light and colour, as of a wall or a sky.
Image shaded_ground(int side, lab::Random& random);

// Adds large discs and ellipses, whose curved rims must not get a halo either.
void paint_discs(Image& image, Plane& segments, lab::Random& random);

// Covers the image with a few flat colours that meet in long straight edges, where a halo shows
// most.
void paint_fields(Image& image, Plane& segments, lab::Random& random);

// Adds wires, corners and soft shadows.
void paint_shapes(Image& image, Plane& segments, lab::Random& random);

}  // namespace strata::train
