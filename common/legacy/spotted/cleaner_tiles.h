// Runs the cleaner where the spotter has found a pattern.
#pragma once

#include "common/legacy/spotted/presence.h"
#include "common/methods/pattern/peaks.h"

namespace strata::legacy {

struct CleanerOptions {
  PeriodRange range;
  float strength = 0.5F;  // From 0, which keeps most detail, to 1, which leaves least pattern.
};

// `region` of the picture, cleaned. A pixel does not depend on the region that it is asked for in.
Image cleaned_region(const Picture& picture, const Rect& region, const Presence& presence,
                     const CleanerOptions& options, const Context& context);

}  // namespace strata::legacy
