// A result's mask: baked into its layers, or shown over the picture.
#pragma once

#include "common/description/filter.h"
#include "plugins/pixels/source.h"

namespace strata::host {

// The source, with its selection multiplied by the mask. That holds only in `rect`.
Source masked(const Source& source, const ResultMask& mask, const Rect& rect);

// Where the mask is below 1, moves the stored values towards those of `outside`, which has the same
// format; or with none, towards a texture's neutral value.
void bake_mask(const Plane& mask, const Pixels* outside, Pixels& pixels);

void multiply_alpha(const Plane& mask, Pixels& pixels);

// What a filter's mask comes to together with the source's selection, all over the source.
Plane with_selection(const Plane& mask, const Source& source, const Settings& settings);

// Tints what lies outside the mask, as GIMP's Quick Mask does; or shows the mask alone. The frame
// is floats of red, green, blue and alpha.
void paint_mask(const Plane& mask, bool alone, Pixels& frame);

}  // namespace strata::host
