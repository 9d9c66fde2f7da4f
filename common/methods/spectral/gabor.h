// The scale-orientation descriptor: sections II-C and III-C.
#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

inline constexpr int kOrientations = 30;
inline constexpr int kFrequencies = 4;
// Eq. 9's σx and σy, in wavelengths.
inline constexpr float kGaborWidth = 0.55F;

// Each pixel's strongest response. The responses are taken one at a time, and never held together.
struct Orientation {
  // The direction that stripes run in, in steps of 180°/kOrientations anticlockwise from level.
  Plane direction;
  // For a sine of the filter's own wavelength, its amplitude.
  Plane strength;
};

// Over the orientations, at one wavelength.
Orientation strongest_response(const Plane& plane, float wavelength, const Context& context);

// Over the orientations and over kFrequencies wavelengths, an octave apart from `shortest` on.
// Long ones are taken in a reduced image.
Orientation describe_orientation(const Plane& plane, float shortest, const Context& context);
int orientation_reach(float shortest);
// Crops whose corners are multiples of this apart give the same result.
int orientation_grid(float shortest);

// The hue is twice the direction, and the brightness is the strength over `full`.
Image paint_orientation(const Orientation& orientation, float full, const Context& context);

}  // namespace strata
