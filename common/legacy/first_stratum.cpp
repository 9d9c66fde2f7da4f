#include "common/legacy/first_stratum.h"

#include <algorithm>

#include "common/image/sampling.h"
#include "common/methods/spectral/spectrum.h"

namespace strata::legacy {
namespace {

// Step 2.
TimeMap time_map_for(const std::vector<double>& spectrum, double finest, double coarsest) {
  constexpr int kMostValleys = 8;
  if (coarsest == 0) {
    // A texture that varies spreads over several bumps, so the first valley is often inside it.
    coarsest = std::max(1.0, 4 * finest);
    for (const double valley : spectrum_valleys(spectrum, kMostValleys)) {
      if (valley >= 0.5 && valley <= 4 && valley > 2 * finest) coarsest = valley;
    }
  }
  if (finest == 0) finest = std::min(0.015, coarsest / 2);
  const auto index = [](double time) {
    return std::max(1, static_cast<int>(std::lround(component_index(time))));
  };
  return {index(std::min(finest, coarsest)),
          index(std::min(std::max(finest, coarsest), kLatestTime))};
}

}  // namespace

FlowOptions with_first_pacing(FlowOptions options) {
  options.pacing = {.decay = 0.8F, .relaxation = 1, .shortest_wave = 8};
  return options;
}

std::vector<Observation> observe_picture(const Picture& picture, FlowOptions options, double finest,
                                         double coarsest, const Context& context) {
  options.tolerance = kNormalTolerance;
  const std::vector<double> spectrum = measure_spectrum(picture, options, context.part(0, 0.4));

  const std::vector<Rect> places = sample_places(picture, 128, 48);
  std::vector<std::vector<Observation>> seen(places.size());
  for_samples(picture, places, 1, context.part(0.4, 1),
              [&](int place, Sample sample, const Context& inner) {
                LowPasses flow(std::move(sample.image), options, false, inner);
                TimeMap map = time_map_for(spectrum, finest, coarsest);
                flow.for_each(map.last(), inner, [&](int index, std::span<const View> low_pass) {
                  map.add(index, low_pass, inner.quiet());
                });
                seen[place] = observe(map, sample.weights, sample.rect.x, sample.rect.y);
              });
  std::vector<Observation> all;
  for (const auto& some : seen) all.insert(all.end(), some.begin(), some.end());
  return all;
}

Image remove_first_stratum(LowPasses& flow, const Surface& fitted, const Rect& area, double below,
                           double above, const Context& context) {
  // A real texture scatters about the surface, and the band widens by as much. Scatter of more than
  // a few steps comes from shapes, which must stay.
  constexpr double kMostWidening = 2.5;
  const auto steps = [&](double ratio) {
    return static_cast<float>(std::hypot(std::log(ratio) / std::log(kTimeRatio),
                                         std::min(1.3 * fitted.scatter(), kMostWidening)));
  };
  return remove_stratum(flow, fitted.over(area, context.quiet()), steps(below), steps(above),
                        nullptr, context);
}

}  // namespace strata::legacy
