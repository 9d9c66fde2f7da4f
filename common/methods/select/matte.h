// Hair, fur and twigs before a plain ground, such as the sky or a backdrop. No outline can follow
// those, but each pixel's colour tells how much of the ground it shows.
#pragma once

#include "common/image/plane.h"

namespace strata {

// For one side of a mask as the ground, and the other as the thing before it.
class Matte {
 public:
  // It reads so many pixels around each.
  static constexpr int kMarginPixels = 2;

  // The first three have one size, and `fine` is the picture so many octaves larger. `ground` is
  // from 0 to 1. So is `doubt`, where it may differ from the networks.
  Matte(const Image& picture, const Plane& ground, const Plane& doubt, const Image& fine,
        int octaves);

  // `rect` is in a picture that is `octaves` finer.
  bool changes(const Rect& rect, int octaves) const;
  // `picture` shows that rectangle with its margin, and `ground` without.
  void refine(const Image& picture, const Rect& rect, int octaves, Plane& ground) const;

 private:
  Image colours_;  // The ground's, also behind the thing.
  Image steps_;    // From those to the thing's.
  Plane
      noise_;  // As a share of the step: a pixel that is no farther from the ground shows it alone.
  Plane trust_;
};

}  // namespace strata
