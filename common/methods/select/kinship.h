// Whether two regions show one surface. Means over regions are far surer than single places.
#pragma once

#include "common/methods/select/look.h"
#include "common/methods/select/prototypes.h"

namespace strata {

struct Traits {
  // `cells` is not empty.
  Traits(const Look& look, const Pins& cells);

  float purity = 0;  // From 0 to 1. DINOv2 sees little of a region that is thinner than a patch.
  Meaning meaning;
  Prototype material;
};

// A logit. `piece` may be small.
float kinship(const Traits& surface, const Traits& piece);

// How far the cells' colours are from the mean of those within `radius` that are in `around`. Light
// and shade count for less than hue does.
float colour_step(const Likeness& likeness, const Pins& cells, const Plane& around, int radius);

}  // namespace strata
