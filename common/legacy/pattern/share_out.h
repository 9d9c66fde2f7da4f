// The second estimate of the pattern. In windows of a few periods, each frequency is shared between
// the photo and the pattern by how much the first estimate gave to each there. So the pattern
// follows the tone under it, ends where the print does, and leaves no ringing beside lettering.
#pragma once

#include "common/legacy/pattern/pattern_map.h"

namespace strata::legacy {

struct ShareOptions {
  int side;  // Of a window.
  PeriodRange range;
  float strength;
  bool black_and_white;  // Whether the picture has no tones between.
};

int share_window_for(float period);

// Each image with where it lies in the picture. They reach a window's side past the region: the
// scan as far as the picture does, and the pattern all the way.
struct FirstEstimate {
  const Image& scan;
  Rect scan_area;
  const Image& pattern;
  Rect pattern_area;
};

// Returns the photo in `region` of a picture with these `bounds`.
Image share_out(const FirstEstimate& first, const Rect& bounds, const Rect& region,
                const PatternMap& map, const ShareOptions& options, const Context& context);

}  // namespace strata::legacy
