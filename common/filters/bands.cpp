#include <array>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/description/pointing.h"
#include "common/filters/spectral_settings.h"
#include "common/methods/spectral/slabs.h"

namespace strata::filters {
namespace {

constexpr std::array<Choice, kMostBands> kGains{{{"gain-1", N_("Band _1 gain")},
                                                 {"gain-2", N_("Band _2 gain")},
                                                 {"gain-3", N_("Band _3 gain")},
                                                 {"gain-4", N_("Band _4 gain")},
                                                 {"gain-5", N_("Band _5 gain")},
                                                 {"gain-6", N_("Band _6 gain")},
                                                 {"gain-7", N_("Band _7 gain")},
                                                 {"gain-8", N_("Band _8 gain")}}};

std::vector<Parameter> parameters() {
  std::vector<Parameter> all{bands_parameter(), output_parameter(), gain_parameter(1)};
  for (int band = 0; band < kMostBands; ++band) {
    Parameter& gain = all.emplace_back(gain_parameter(1));
    gain.name = kGains[band].name;
    gain.label = kGains[band].label;
    gain.tooltip = N_("This band's own gain, which multiplies the texture gain.");
    gain.shown = [band](const Settings& settings) {
      return settings.adjusted() && band < settings.integer("bands");
    };
  }
  add_cut_parameters(all);
  all.push_back(colour_parameter(Stage::kSurvey));
  all.push_back(quality_parameter());
  all.push_back(added_in(2, wrap_parameter()));
  all.push_back(added_in(3, mask_parameter()));
  all.push_back(added_in(4, merged_parameter()));
  return all;
}

Parts textures(const Settings& settings) {
  Parts parts(settings.integer("bands"));
  for (int band = 0; band < std::ssize(parts); ++band) {
    parts[band] = {format("band-%d", band + 1), format(tr("Band %d"), band + 1),
                   settings.real("gain") * settings.real(kGains[band].name)};
  }
  return parts;
}

Result run(const Request& request, const Context& context) {
  Split result;
  if (request.memo == nullptr) {
    result.area = request.picture.around(request.region, {kFlowMargin});
    result.levels = cut_in_slabs(request.picture, result.area, flow_options(request.settings),
                                 cut_times(request), context);
    return result;
  }
  // A preview keeps its flow, so that a cut can be moved at once.
  const auto flow = flow_for(request, flow_options(request.settings), {}, result.area, context);
  result.levels = cut_at(*flow, cut_times(request), context);
  for (Image& level : result.levels) level = flow->with_colour(std::move(level), context.quiet());
  return result;
}

}  // namespace

const Filter& bands() {
  static const Filter filter{
      .name = "bands",
      .label = N_("Split by Sc_ale..."),
      .summary = N_("Separate details into layers from fine to coarse, over a sharp structure"),
      .help = N_("Details are sorted by their size and contrast together, so that an edge never "
                 "leaks into a band. It is the spectral total variation of Horesh and Gilboa."),
      .menu = Menu::kPapers,
      .parameters = parameters(),
      .presets = {{"crisp",
                   N_("Crisp fine detail"),
                   {{"output", "adjusted"}, {"gain-1", "1.6"}, {"gain-2", "1.4"}}},
                  {"clarity",
                   N_("Bolder coarse detail"),
                   {{"output", "adjusted"}, {"gain-2", "1.3"}, {"gain-3", "1.7"}}}},
      .writes = WritesSplit{textures},
      .marks = cut_marks,
      .revisions = {
          {.planes = [](const Settings& settings,
                        int channels) { return channels * (6 + settings.integer("bands")); },
           .survey = survey_spectrum,
           .run = run}}};
  return filter;
}

}  // namespace strata::filters
