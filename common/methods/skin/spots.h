// Takes spots off the skin, and leaves pores in their place.
#pragma once

#include <vector>

#include "common/image/patch.h"
#include "common/methods/skin/complexion.h"

namespace strata {

struct SpotOptions {
  float amount = 1;  // From 0 to 1.
  bool keeps_moles = true;
  Pins keep, take;  // Single ones that stay or go whatever they are.
};

// Whether there is a spot at that pixel, or with `moles` a mole.
bool has_mark(const Complexion& complexion, bool moles, const Pin& pixel);

// A patch for each spot that reaches into `region`. One that stays has its patch too, with no
// share, so that painting on a mask can still take it.
std::vector<Patch> heal_spots(const Picture& picture, const Complexion& complexion,
                              const SpotOptions& options, const Rect& region,
                              const Context& context);

// Subtracts `amount` times `marks` from the density of an image that shows `rect`.
void lift_marks(const Complexion& complexion, const Image& marks, float amount, const Rect& rect,
                Image& image);

}  // namespace strata
