// Lines that fill no wide surface, and are texture all the same.
#pragma once

#include "tools/train/split/examples.h"

namespace strata::train {

// Narrow bands with lines across them, side by side: hems, folds of a striped cloth, ropes.
void add_hems(Example& example, float period, lab::Random& random);

// A few short parallel lines that are pressed into what is there: ribs, slats, a grille.
void add_ribs(Example& example, float period, lab::Random& random);

}  // namespace strata::train
