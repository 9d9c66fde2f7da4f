#include <algorithm>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/spectral_settings.h"
#include "common/image/pointwise.h"
#include "common/image/sampling.h"
#include "common/spectral/surface.h"

namespace strata::filters {
namespace {

struct Observations : Survey {
  std::vector<Observation> all;
};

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
  const FlowOptions options{kNormalTolerance, flow_options(settings).brightness_only};
  auto found = std::make_unique<Observations>();
  found->spectrum = measure_spectrum(picture, options.brightness_only, context.part(0, 0.4));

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

// From black for the first component to white for the latest time.
Image as_map(const Plane& indices, const Context& context) {
  const auto span = static_cast<float>(component_index(kLatestTime) - 1);
  return Image(transform(
      context, [span](float index) { return (index - 1) / span; }, indices));
}

// Steps 5 to 7.
Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  const auto& found = static_cast<const Observations&>(*request.survey);
  const Surface fitted(found.all, request.picture.selected(),
                       static_cast<SurfaceKind>(settings.integer("surface")),
                       settings.real("stiffness"));
  Result result;
  const auto flow = flow_for(request, flow_options(settings), {}, result, context);
  const Plane surface = fitted.over(result.area, context.quiet());

  // A real texture scatters about the surface, and the band widens by as much. Scatter of more than
  // a few steps comes from shapes, which must stay.
  constexpr double kMostWidening = 2.5;
  const auto steps = [&](const char* name) {
    return static_cast<float>(std::hypot(std::log(settings.real(name)) / std::log(kTimeRatio),
                                         std::min(1.3 * fitted.scatter(), kMostWidening)));
  };
  TimeMap map = time_map_for(settings, found);
  result.levels.push_back(remove_stratum(*flow, surface, steps("below"), steps("above"),
                                         settings.toggle("time-map") ? &map : nullptr, context));
  if (settings.toggle("time-map")) result.maps["time-map"] = as_map(map.time, context.quiet());
  if (settings.toggle("surface-map")) result.maps["surface-map"] = as_map(surface, context.quiet());
  return result;
}

Parameter range_parameter(const char* name, const char* label, const char* tooltip) {
  Parameter parameter = time_parameter(name, label, tooltip);
  parameter.stage = Stage::kSurvey;
  return parameter;
}

}  // namespace

const Filter& stratum() {
  static const Filter filter{
      .name = "stratum",
      .label = N_("_Isolate Varying Texture..."),
      .summary = N_("Separate one texture whose size or contrast changes across the picture"),
      .help =
          N_("It follows the texture's scale from place to place, as with paving in perspective, "
             "and takes near and far together. It is the separation surface of Horesh and Gilboa."),
      .parameters =
          {{.name = "surface",
            .label = N_("_The texture is"),
            .tooltip = N_("How the texture's scale changes: not at all, steadily in one direction "
                          "as in perspective, or freely."),
            .kind = Kind::kChoice,
            .initial = 1,
            .choices = {{"constant", N_("The same everywhere")},
                        {"plane", N_("Changing steadily")},
                        {"regression", N_("Changing freely")}}},
           output_parameter(),
           gain_parameter(),
           {.name = "above",
            .label = N_("R_each"),
            .tooltip =
                N_("Details up to this many times the texture's own scale go with it. Higher "
                   "values take more."),
            .initial = 1.5,
            .min = 1,
            .max = 10,
            .slider_max = 5},
           {.name = "below",
            .label = N_("_Depth"),
            .tooltip = N_("Details down to this many times finer go with the texture. Low values "
                          "leave a finer texture in the structure."),
            .initial = 100,
            .min = 1,
            .max = 100,
            .digits = 1},
           range_parameter("finest", N_("Finest scale"),
                           N_("The texture is looked for from this scale on. 0 is automatic.")),
           range_parameter("coarsest", N_("Coarsest scale"),
                           N_("The texture is looked for up to this scale. 0 is automatic.")),
           {.name = "stiffness",
            .label = N_("St_iffness"),
            .tooltip = N_("Over what share of the picture a freely changing scale is averaged."),
            .initial = 0.05,
            .min = 0.01,
            .max = 0.5,
            .advanced = true,
            .applies =
                [](const Settings& settings) { return settings.is("surface", "regression"); }},
           colour_parameter(Stage::kSurvey),
           quality_parameter(),
           map_parameter(
               "time-map", N_("Scale map"), N_("Add the measured scale as a la_yer"),
               N_("Adds a hidden layer that is brighter where the strongest detail is coarser.")),
           map_parameter("surface-map", N_("Surface"), N_("Add the fitted s_urface as a layer"),
                         N_("Adds a hidden layer with the scale that the filter takes the texture "
                            "to have.")),
           added_in(2, wrap_parameter())},
      .live = {"stratum"},
      .planes = [](const Settings&, int channels) { return 7 * channels + 5; },
      .survey = survey,
      .marks = scale_range,
      .run = run};
  return filter;
}

}  // namespace strata::filters
