#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/spectral_settings.h"
#include "common/image/pointwise.h"
#include "common/methods/spectral/gabor.h"

namespace strata::filters {
namespace {

std::vector<Parameter> parameters() {
  std::vector<Parameter> all{bands_parameter(), size_parameter(8)};
  all[1].tooltip =
      N_("The distance in pixels from one stripe or hair to the next. Patterns from "
         "half of this to four times this are seen.");
  add_cut_parameters(all);
  all.push_back(quality_parameter());
  all.push_back(added_in(2, merged_parameter()));
  return all;
}

Parts maps(const Settings& settings) {
  Parts parts(settings.integer("bands"));
  for (int band = 1; band <= std::ssize(parts); ++band) {
    parts[band - 1] = {format("orientation-%d", band), format(tr("Orientation %d"), band)};
  }
  return parts;
}

Result run(const Request& request, const Context& context) {
  // Nothing shorter has a direction on the pixel grid.
  const float shortest = std::max(2.5F, request.settings.single("size") / 2);
  // The hue jumps where two directions are equally strong, so a preview must solve exactly alike.
  FlowOptions options = flow_options(request.settings);
  options.pacing.steady = true;
  Maps result;
  const auto flow =
      flow_for(request, options, {orientation_reach(shortest), orientation_grid(shortest)},
               result.area, context);
  std::vector<double> times = cut_times(request);
  times.insert(times.begin(), 0);
  std::vector<Image> cuts = cut_at(*flow, times, context.part(0, 0.4));

  const Parts names = maps(request.settings);
  for (int band = 0; band < std::ssize(names); ++band) {
    const Context step = context.part(0.4, 1).step(band, static_cast<int>(names.size()));
    Plane detail = std::move(cuts[band][0]);
    transform_into(detail, step.quiet(), std::minus(), detail, cuts[band + 1][0]);
    // The survey sets the brightness, so that it is the same in a preview.
    const double usual = band_amplitude(request.survey->spectrum, times[band], times[band + 1]);
    result.images[names[band].id] =
        paint_orientation(describe_orientation(detail, shortest, step),
                          static_cast<float>(1.3 * usual + 1e-3), step.quiet());
  }
  return result;
}

}  // namespace

const Filter& orientation() {
  static const Filter filter{
      .name = "orientation",
      .label = N_("Texture _Orientation Map..."),
      .summary = N_("Show which way the texture runs, at each scale"),
      .help = N_("Each map's hue is the direction of the stripes or hairs, and its brightness is "
                 "their strength. For a grey image, the maps open as a new image."),
      .menu = Menu::kPapers,
      .parameters = parameters(),
      .presets = {{"hair", N_("One map, for hair and grain"), {{"bands", "1"}}}},
      .writes = WritesMaps{maps},
      .marks = cut_marks,
      .legend = {N_("Texture that runs along a spoke\ngets that spoke's colour."), kOrientations},
      .revisions = {{.planes = [](const Settings& settings,
                                  int) { return 12 + 3 * settings.integer("bands"); },
                     .survey = survey_spectrum,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
