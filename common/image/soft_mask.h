#pragma once

#include "common/image/picture.h"

namespace strata {

// A mask from 0 to 1 that is worked out only where, and as finely as, it is asked for.
class SoftMask {
 public:
  virtual ~SoftMask() = default;

  // `rect` of the picture after so many halvings, on whose grid its corner lies. A pixel's value
  // does not depend on the rectangle.
  virtual Plane at(const Picture& picture, const Rect& rect, int octaves,
                   const Context& context) const = 0;
  // The same without a look at the picture, which takes no time.
  virtual Plane roughly(const Rect& rect, int octaves) const = 0;
};

}  // namespace strata
