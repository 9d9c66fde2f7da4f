// From one region to all that shows its material: the other pieces join, and what lies on it goes.
#pragma once

#include "common/methods/select/regions.h"

namespace strata {

// In both, `matched` has the matcher's logits, and `core` marks cells that surely show the surface.

// SAM is asked for the outlines of up to so many pieces. Any others have the matcher's.
Plane with_other_pieces(const Look& look, const Region& region, const Pins& core,
                        const Plane& matched, int asks, const Context& context);

// Such as a face's eyes, or a van's windows.
void open_holes(const Look& look, const Pins& core, const Plane& matched, Plane& logits);

// SAM's logits, with a little of the evidence to decide where it is unsure.
Plane with_evidence(const Plane& logits, const Plane& evidence);

}  // namespace strata
