#pragma once

#include "common/methods/repair/canvas.h"

namespace strata {

// Stops the canvas from giving any colour that is nowhere within `reach` pixels of the hole. So a
// plank does not get the letters that are painted further along it.
void withhold_foreign(Canvas& canvas, int reach);

}  // namespace strata
