// Halving and doubling by Catmull-Rom, as reduce() and enlarge() do, but quickly and for any part.
#pragma once

#include "common/image/picture.h"

namespace strata {

// Borders are mirrored. A side that is odd is rounded up.
Plane halve(const Plane& plane, const Context& context);
Image halve(const Image& image, const Context& context);

// `rect` of a picture after so many halvings. It is read in tiles, and so never held at full size.
Image read_reduced(const Picture& picture, const Rect& rect, int octaves, const Context& context);

// A smooth image, kept at the size that it has after so many halvings.
struct Reduced {
  Image image;
  int octaves = 0;
};

// `out` becomes base + gain · added.
void add_scaled(const View& base, float gain, const View& added, Plane& out);

// An object holds scratch memory for one thread.
class Doubler {
 public:
  // `out` becomes `rect` of `coarse` doubled `octaves` times. The rectangle may reach past the
  // borders, which are mirrored.
  void enlarge(const Plane& coarse, int octaves, const Rect& rect, Plane& out);
  // `out` becomes `base`, which has the size of `rect`, plus `gain` times that.
  void enlarge_onto(const View& base, float gain, const Plane& coarse, int octaves,
                    const Rect& rect, Plane& out);

 private:
  // The rectangle one doubling before, with the margin that the last one needs.
  View half_of(const Plane& coarse, int octaves, const Rect& rect, Plane& spare);

  Plane source_;
  Plane wide_;
};

}  // namespace strata
