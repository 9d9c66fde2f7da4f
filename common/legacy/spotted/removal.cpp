#include "common/legacy/spotted/removal.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/legacy/spotted/wave_search.h"
#include "common/methods/pattern/evidence.h"

namespace strata::legacy {

Patterns::Patterns(const Picture& picture, const PeriodRange& range, const Context& context)
    : bounds_(picture.bounds()), range_(range) {
  const bool spots = range.shortest < kLongestEvidencePixels;
  if (spots) presence_ = Presence(picture, context.part(0, 0.6));
  waves_ = find_waves(picture, range, !presence_.empty(), context.part(0.6, 0.9));
  const WithoutWaves even(picture, waves_, bounds_);
  // What the spotter saw may have gone with the waves, or have been hidden by them.
  if (spots && !waves_.empty()) presence_ = Presence(even, context.part(0.9, 0.9));

  if (presence_.empty()) return;

  const Rect sample = sample_around(presence_.heart(), bounds_);
  // Of what the cleaner takes, since lettering may have stronger peaks.
  Image pixels =
      difference(even.read(sample, context.quiet()),
                 cleaned_region(Excerpt(even, sample), sample, presence_, {}, context.part(0.9, 1)),
                 context.quiet());
  turn_to_opponent(pixels, context.quiet());
  const std::vector<Peak> peaks =
      PeakFinder(kSampleSpectrumSide).find(pixels, {.longest = kLongestEvidencePixels});
  if (lie_outside(peaks, range)) presence_ = {};
}

Image Patterns::removed_from(const Picture& picture, const Rect& region, float strength,
                             const Context& context) const {
  return cleaned_region(WithoutWaves(picture, waves_, bounds_), region, presence_,
                        {range_, strength}, context);
}

}  // namespace strata::legacy
