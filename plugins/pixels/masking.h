// A result's mask: baked into its layers, or shown over the picture.
#pragma once

#include "common/description/filter.h"
#include "plugins/pixels/source.h"

namespace strata::host {

// `rect` of the result's mask, which is 1 all over if there is none.
Plane mask_in(const Result& result, const Rect& rect);

// The source, with its selection multiplied by that. That holds only in `rect`.
Source masked(const Source& source, const Result& result, const Rect& rect);

// Where the mask is below 1, moves the stored values towards those of `outside`, which has the same
// format; or with none, towards a texture's neutral value.
void bake_mask(const Plane& mask, const Pixels* outside, Pixels& pixels);

void multiply_alpha(const Plane& mask, Pixels& pixels);

// What the selection becomes when a mask is applied to it by a filter's `operation`.
Plane combined(const Plane& selection, const Plane& mask, const Settings& settings);

// Tints what lies outside the mask, as GIMP's Quick Mask does; or shows the mask alone. The frame
// is floats of red, green, blue and alpha.
void paint_mask(const Plane& mask, bool alone, Pixels& frame);

}  // namespace strata::host
