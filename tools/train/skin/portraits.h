// The studio's sitters as other photos show people: turned, in any light, and behind things.
#pragma once

#include "tools/train/select/collage.h"

namespace strata::train {

struct Portrait {
  Image picture;
  Plane skin;   // From 0 to 1.
  Plane known;  // Whether that is sure.
  Colour sample;
  float face;  // Its width in pixels.
};

Portrait make_portrait(const CollageMaker& maker, int side, lab::Random& random, float face);

}  // namespace strata::train
