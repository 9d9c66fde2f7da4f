// Measures how large a picture's texture is, from place to place, for strata:adjust.
#pragma once

#include "common/image/picture.h"

namespace strata::legacy {

class TextureSizes {
 public:
  // The same everywhere. The picture is still looked at, to find its sharpness.
  TextureSizes(const Picture& picture, float size, const Context& context);
  // Measured over the selection.
  TextureSizes(const Picture& picture, const Context& context);

  // In pixels: about one period, or one tile or stone.
  float at(float x, float y) const;
  float smallest() const { return smallest_; }
  float largest() const { return largest_; }
  // How many times the picture can be halved with no loss, as an enlarged or soft one can.
  int spare_octaves() const { return spare_octaves_; }

 private:
  Rect domain_;
  Plane logarithms_;  // Of the size in each cell of the domain, to base 2.
  float smallest_ = 0;
  float largest_ = 0;
  int spare_octaves_ = 0;
};

}  // namespace strata::legacy
