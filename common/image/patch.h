#pragma once

#include "common/image/plane.h"

namespace strata {

// New pixels for a part of a picture.
struct Patch {
  Rect rect;
  Image image;
  Plane share;    // How far each takes the old one's place, from 0 to 1.
  Plane opacity;  // Empty if they keep the old ones'.
};

// Lays the patch over an image that shows `frame`.
inline void lay_patch(const Patch& patch, const Rect& frame, Image& image) {
  const Rect part = patch.rect.intersection(frame);
  for (int c = 0; c < image.channels() && !part.empty(); ++c) {
    for (int y = part.y; y < part.bottom(); ++y) {
      const int from = part.x - patch.rect.x;
      const float *given = patch.image[c].row(y - patch.rect.y) + from,
                  *share = patch.share.row(y - patch.rect.y) + from;
      float* to = image[c].row(y - frame.y) + part.x - frame.x;
      for (int x = 0; x < part.width; ++x) to[x] = share[x] * given[x] + (1 - share[x]) * to[x];
    }
  }
}

}  // namespace strata
