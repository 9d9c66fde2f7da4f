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

  const Rect sample =
      sample_around(presence_.empty() ? picture.selected() : presence_.heart(), bounds_);
  Image pixels = picture.read(sample, context.quiet());
  turn_to_opponent(pixels, context.quiet());
  PeakFinder finder(kSampleSpectrumSide);
  finder.find(pixels, range);
  spectrum_ = finder.prominence().power().copy();
  if (presence_.empty()) return;

  // Of what the cleaner takes, since lettering may have stronger peaks.
  pixels =
      difference(even.read(sample, context.quiet()),
                 cleaned_region(Excerpt(even, sample), sample, presence_, {}, context.part(0.9, 1)),
                 context.quiet());
  turn_to_opponent(pixels, context.quiet());
  screen_peaks_ = finder.find(pixels, {.longest = kLongestEvidencePixels});
  const bool dither = screen_peaks_.empty();
  std::erase_if(screen_peaks_,
                [&](const Peak& peak) { return within_range(peak.frequency(), range) < 0.5F; });
  std::ranges::stable_sort(screen_peaks_, std::greater(), &Peak::amplitude);
  if (screen_peaks_.empty() && !dither) presence_ = {};
}

std::vector<Peak> Patterns::wave_peaks() const {
  std::vector<Peak> peaks;
  peaks.reserve(waves_.size());
  for (const Wave& wave : waves_) {
    peaks.push_back({.u = static_cast<float>(wave.across),
                     .v = static_cast<float>(wave.down),
                     .amplitude = range_of(wave.depths()).max});
  }
  std::ranges::stable_sort(peaks, std::greater(), &Peak::amplitude);
  return peaks;
}

Plane Patterns::shares_in(const Rect& rect) const {
  // From this depth on, a wave is plain to see.
  constexpr float kPlainDepth = 1.0F / 255;
  const Rect own = rect.within(bounds_);
  Plane shares = presence_.in(rect);
  for (const Wave& wave : waves_) {
    transform_into(
        shares, Context(),
        [](float share, float depth) {
          return std::max(share, smooth_step(depth, 0, kPlainDepth));
        },
        shares,
        sample_grid(wave.depths(), wave.nodes, places_of(own.x, own.width, bounds_.width),
                    places_of(own.y, own.height, bounds_.height)));
  }
  return shares;
}

Image Patterns::removed_from(const Picture& picture, const Rect& region, float strength,
                             const Context& context) const {
  return cleaned_region(WithoutWaves(picture, waves_, bounds_), region, presence_,
                        {range_, strength}, context);
}

}  // namespace strata::legacy
