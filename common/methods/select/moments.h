// What kind of texture lies around each place, whichever way it is turned. A network could learn
// these statistics, but it learns colour and contrast first, and then stops.
#pragma once

#include "common/image/plane.h"

namespace strata {

inline constexpr int kMomentOctaves = 4;
enum TextureMoment {
  kLogSlope,   // How strong it is,
  kCoherence,  // how much of it runs one way,
  kSkew,       // whether its marks are dark or light,
  kSparsity,   // and how far apart they lie.
  kTextureMoments,
};

// For each of 2×2 pixels, the moments of each octave in turn, each from about −1 to 1. The sides
// are multiples of 2 to the power of kMomentOctaves.
Image texture_moments(const Plane& log_brightness);

}  // namespace strata
