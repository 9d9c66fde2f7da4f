// One thing before another, as a photo has them at any size: solid, hairy, furry, leafy or twiggy.
#pragma once

#include "tools/train/shared/artwork.h"

namespace strata::train {

struct Cutout {
  Image picture;
  Plane matte;
};

Cutout make_cutout(const Artwork& artwork, int side, lab::Random& random);

}  // namespace strata::train
