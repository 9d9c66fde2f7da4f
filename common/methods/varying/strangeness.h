// How unlike the fitted texture each place is.
#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// Both planes are of half the picture's size.
struct Strangeness {
  // A squared distance in standard deviations: about 4 inside the texture.
  Plane distance;
  Plane window;  // The σ over which each place was judged, in these pixels.
};

// `texture` is what lies under `roof`, a plane of component indices. Where `trust` is high, that is
// known to be the texture. These two are of half size.
Strangeness measure_strangeness(const Image& picture, const Image& texture, const Plane& roof,
                                const Plane& trust, const Context& context);

}  // namespace strata
