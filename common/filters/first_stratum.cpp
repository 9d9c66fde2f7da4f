// The first release's Isolate Varying Texture, for the live filters that users stored with it.
#include <algorithm>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/spectral_settings.h"
#include "common/image/sampling.h"
#include "common/legacy/surface.h"

namespace strata::filters {
namespace {

using namespace legacy;

struct Observations : Survey {
  std::vector<Observation> all;
};

FlowOptions first_flow_options(const Settings& settings) {
  FlowOptions options = flow_options(settings);
  options.pacing = {.decay = 0.8F, .relaxation = 1, .shortest_wave = 8};
  return options;
}

// Step 2.
std::vector<Mark> scale_range(const Settings& settings, const Survey& survey) {
  double finest = settings.real("finest");
  double coarsest = settings.real("coarsest");
  if (coarsest == 0) {
    // A texture that varies spreads over several bumps, so the first valley is often inside it.
    coarsest = std::max(1.0, 4 * finest);
    for (const double valley : spectrum_valleys(survey.spectrum, kMostBands)) {
      if (valley >= 0.5 && valley <= 4 && valley > 2 * finest) coarsest = valley;
    }
  }
  if (finest == 0) finest = std::min(0.015, coarsest / 2);
  return {{"finest", std::min(finest, coarsest)},
          {"coarsest", std::min(std::max(finest, coarsest), kLatestTime)}};
}

TimeMap time_map_for(const Settings& settings, const Survey& survey) {
  const std::vector<Mark> range = scale_range(settings, survey);
  const auto index = [](const Mark& mark) {
    return std::max(1, static_cast<int>(std::lround(component_index(mark.time))));
  };
  return {index(range[0]), index(range[1])};
}

// Steps 1 to 4.
std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Context& context) {
  FlowOptions options = first_flow_options(settings);
  options.tolerance = kNormalTolerance;
  auto found = std::make_unique<Observations>();
  found->spectrum = measure_spectrum(picture, options, context.part(0, 0.4));

  const std::vector<Rect> places = sample_places(picture, 128, 48);
  std::vector<std::vector<Observation>> seen(places.size());
  for_samples(picture, places, 1, context.part(0.4, 1),
              [&](int place, Sample sample, const Context& inner) {
                LowPasses flow(std::move(sample.image), options, false, inner);
                TimeMap map = time_map_for(settings, *found);
                flow.for_each(map.last(), inner, [&](int index, std::span<const View> low_pass) {
                  map.add(index, low_pass, inner.quiet());
                });
                seen[place] = observe(map, sample.weights, sample.rect.x, sample.rect.y);
              });
  for (const auto& some : seen) found->all.insert(found->all.end(), some.begin(), some.end());
  return found;
}

// Steps 5 to 7.
Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  const auto& found = static_cast<const Observations&>(*request.survey);
  const Surface fitted(found.all, request.picture.selected(),
                       static_cast<SurfaceKind>(settings.integer("surface")),
                       settings.real("stiffness"));
  Result result;
  const auto flow = flow_for(request, first_flow_options(settings), {}, result, context);
  const Plane surface = fitted.over(result.area, context.quiet());

  // A real texture scatters about the surface, and the band widens by as much. Scatter of more than
  // a few steps comes from shapes, which must stay.
  constexpr double kMostWidening = 2.5;
  const auto steps = [&](const char* name) {
    return static_cast<float>(std::hypot(std::log(settings.real(name)) / std::log(kTimeRatio),
                                         std::min(1.3 * fitted.scatter(), kMostWidening)));
  };
  result.levels.push_back(
      remove_stratum(*flow, surface, steps("below"), steps("above"), nullptr, context));
  return result;
}

}  // namespace

const Filter& first_stratum() {
  static const Filter filter{
      .name = "stratum",
      .label = N_("Older version of Varying Texture"),
      .summary =
          N_("For files that were saved with it; Live Varying Texture does better on photos"),
      .help = "",
      .parameters = stratum_parameters(),
      .live = {"stratum"},
      .planes = [](const Settings&, int channels) { return 7 * channels + 5; },
      .survey = survey,
      .run = run};
  return filter;
}

}  // namespace strata::filters
