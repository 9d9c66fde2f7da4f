// The patterns that printing, paper, displays and scanners lay over a picture.
#pragma once

#include "tools/train/shared/lattice.h"

namespace strata::train {

// In linear light.
struct Printed {
  Image scan;
  Image truth;  // The same without the pattern.
};

// These take perceptual RGB. Rows in which `inside` is all 0 may be left without the pattern.

// Dots of one to four inks.
Printed in_dots(const Image& picture, float period, const Plane& inside, lab::Random& random);
// Black and white pixels, as a program dithers them: screentone, ordered dither, error diffusion.
Printed dither(const Image& picture, float period, lab::Random& random);
// Screentones of random grains, and of lines so fine that they beat with the pixels.
Printed sand_tone(const Image& picture, lab::Random& random);
Printed ruled_tone(const Image& picture, lab::Random& random);
// A display's pixels, as a camera sees them. Their size changes by up to `most_slant` across it.
Printed display(const Image& picture, float period, float most_slant, lab::Random& random);

// Embossed paper, canvas or banding.
Printed overlay(const Image& picture, float period, bool bands, lab::Random& random);
// The same on top of a pattern's light: a linen finish, or flicker.
void add_overlay(Image& light, float period, bool bands, lab::Random& random);
// Where two screens beat, the dots swell and shrink. Paper and solid ink have none of it.
void add_moire(Printed& print, float period, lab::Random& random);

}  // namespace strata::train
