// Runs the cleaner where the judge has found a screen.
#pragma once

#include "common/methods/pattern/peaks.h"
#include "common/methods/pattern/verdict.h"

namespace strata {

struct Screens {
  CellMap
      shares;    // From 0 to 1. It reaches a little past the pattern, whose edge the cleaner finds.
  CellMap dots;  // From 1 for dots or pixels, to −1 for a texture that lies over the picture.
};

struct CleanerOptions {
  PeriodRange range;
  float strength = 0.5F;  // From 0, which keeps most detail, to 1, which leaves least pattern.
};

// `region` of the picture, cleaned. A pixel does not depend on the region that it is asked for in.
Image cleaned_region(const Picture& picture, const Rect& region, const Screens& screens,
                     const CleanerOptions& options, const Context& context);

}  // namespace strata
