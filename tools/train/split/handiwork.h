// Pictures that are made of their texture. The first three return the picture, and turn `structure`
// into its mean colours.
#pragma once

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

// Pieces of about this size that meet in joints, lie apart on a ground, or overlap. `inlay`, if it
// is not empty, has the finer texture that the pieces are cut from.
Image make_of_pieces(Image& structure, const Plane& segments, float size, const Image& inlay,
                     lab::Random& random);

// Stripes, ribs, planks, plaid, checks or a net.
Image make_of_lines(Image& structure, const Plane& segments, float period, lab::Random& random);
// Lines alone. `places` says where each pixel lies across them, in periods, and is positive.
Image make_of_lines_at(Image& structure, const Plane& places, float period, lab::Random& random);

// As a sensor's moiré or its noise leave a picture: bands or blotches of hues that average out. The
// structure stays as it is.
Image in_false_colours(const Image& picture, const Plane& segments, float period,
                       lab::Random& random);

}  // namespace strata::train
