// How much finer a donor is than the area that it should restore.
#pragma once

#include <array>
#include <cmath>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// The blurs that are tried, as σ in pixels: half an octave apart from 0.7 to 32.
inline constexpr int kBlurSteps = 12;

// A picture's root mean square in half-octave bands.
using BandAmplitudes = std::array<float, kBlurSteps + 3>;
// Only pixels well inside `coverage` count.
BandAmplitudes band_amplitudes(const Plane& plane, const Plane& coverage, const Context& context);

struct LostDetail {
  float sigma = 1.5F;  // The Gaussian blur that makes the donor's bands most like the target's.
  float contrast = 1;  // What they must then be multiplied by.
  float misfit = INFINITY;  // What still differs; infinite if the area is too small to tell.
};
LostDetail estimate_lost_detail(const BandAmplitudes& target, const Plane& donor,
                                const Plane& coverage, const Context& context);

}  // namespace strata
