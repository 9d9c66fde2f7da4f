// From the light of a page to the file that a scanner or a camera writes.
#pragma once

#include "tools/train/pattern/press.h"

namespace strata::train {

struct Page {
  Printed light;
  Plane screens;       // For each pixel the number of its pattern, from 1; or 0 for none.
  Plane ink;           // The share that lines and type cover, in black.
  float period = 0;    // The patterns' longest, in pixels.
  bool dots = false;   // Whether they are of ink or of pixels. Their grit is then pattern too.
  bool drawn = false;  // Whether the file comes straight from a program.
  bool bitonal = false;
  bool displayed = false;
  bool sandy = false;  // Whether one of its tones has no lattice.
};

// Perceptual RGB.
struct Scan {
  Image picture;
  Image truth;      // Outside the patterns it is the picture itself.
  Plane patterned;  // From 0 to 1.
  bool dots = false;
  bool sandy = false;
  bool displayed = false;
  bool bitonal = false;
};

Scan scan_page(Page page, lab::Random& random);

}  // namespace strata::train
