#include "common/filters/spectral_settings.h"

#include <algorithm>
#include <array>

#include "common/base/text.h"
#include "common/methods/spectral/slabs.h"

namespace strata {
namespace {

constexpr std::array<Choice, kMostBands> kCuts{{{"cut-1", N_("End of band 1")},
                                                {"cut-2", N_("End of band 2")},
                                                {"cut-3", N_("End of band 3")},
                                                {"cut-4", N_("End of band 4")},
                                                {"cut-5", N_("End of band 5")},
                                                {"cut-6", N_("End of band 6")},
                                                {"cut-7", N_("End of band 7")},
                                                {"cut-8", N_("End of band 8")}}};

struct KeptFlow {
  Rect area;
  std::shared_ptr<LowPasses> flow;
};

Parameter range_parameter(const char* name, const char* label, const char* tooltip) {
  Parameter parameter = time_parameter(name, label, tooltip);
  parameter.stage = Stage::kSurvey;
  return parameter;
}

}  // namespace

Parameter bands_parameter() {
  return {
      .name = "bands",
      .label = N_("_Bands"),
      .tooltip = N_("How many ranges of scale the texture is divided into, from fine to coarse."),
      .kind = Kind::kInteger,
      .initial = 3,
      .min = 1,
      .max = kMostBands};
}

Parameter time_parameter(const char* name, const char* label, const char* tooltip) {
  return {.name = name,
          .label = label,
          .tooltip = tooltip,
          .max = kLatestTime,
          .slider_max = 3,
          .digits = 3,
          .advanced = true,
          .zero_is_automatic = true};
}

void add_cut_parameters(std::vector<Parameter>& parameters) {
  for (int band = 0; band < kMostBands; ++band) {
    Parameter cut = time_parameter(kCuts[band].name, kCuts[band].label,
                                   N_("The scale at which this band ends. A spot's scale is its "
                                      "contrast times a quarter of its width. 0 is automatic."));
    cut.shown = [band](const Settings& settings) { return band < settings.integer("bands"); };
    parameters.push_back(cut);
  }
}

Parameter quality_parameter() {
  return {.name = "quality",
          .label = N_("_Quality"),
          .tooltip = N_("Higher quality separates the scales more cleanly, and takes longer."),
          .kind = Kind::kChoice,
          .initial = 1,
          .choices = {{"draft", N_("Draft")}, {"normal", N_("Normal")}, {"fine", N_("Best")}},
          .advanced = true,
          .stage = Stage::kSurvey};
}

std::vector<Parameter> stratum_parameters() {
  return {
      {.name = "surface",
       .label = N_("_The texture is"),
       .tooltip = N_("How the texture's scale changes: not at all, steadily in one direction "
                     "as in perspective, or freely."),
       .kind = Kind::kChoice,
       .initial = 1,
       .choices = {{"constant", N_("The same everywhere")},
                   {"plane", N_("Changing steadily")},
                   {"regression", N_("Changing freely")}},
       .stage = Stage::kSurvey},
      output_parameter(),
      gain_parameter(),
      {.name = "above",
       .label = N_("R_each"),
       .tooltip = N_("Details up to this many times the texture's own scale go with it. Higher "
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
       .stage = Stage::kSurvey,
       .applies = [](const Settings& settings) { return settings.is("surface", "regression"); }},
      colour_parameter(Stage::kSurvey),
      quality_parameter()};
}

FlowOptions flow_options(const Settings& settings) {
  return {
      std::array{kDraftTolerance, kNormalTolerance, kFineTolerance}[settings.integer("quality")],
      !settings.has("channels") || settings.is("channels", "brightness")};
}

std::unique_ptr<Survey> survey_spectrum(const Picture& picture, const Settings& settings,
                                        const Workspace& /*workspace*/, const Context& context) {
  auto survey = std::make_unique<Survey>();
  survey->spectrum = measure_spectrum(picture, flow_options(settings), context);
  return survey;
}

std::vector<Mark> cut_marks(const Settings& settings, const Survey& survey) {
  const int count = settings.integer("bands");
  std::vector<double> times = automatic_cuts(survey.spectrum, count);
  for (int band = 0; band < count; ++band) {
    if (settings.real(kCuts[band].name) > 0) times[band] = settings.real(kCuts[band].name);
  }
  // The user's cuts push the automatic ones aside, and among themselves they are put in order.
  for (int band = 0; band < count; ++band) {
    for (int other = 0; other < count && settings.real(kCuts[band].name) == 0; ++other) {
      if (settings.real(kCuts[other].name) == 0) continue;
      const double bound = times[other] * std::pow(1.5, band - other);
      times[band] = band < other ? std::min(times[band], bound) : std::max(times[band], bound);
    }
  }
  std::ranges::sort(times);
  std::vector<Mark> marks(count);
  for (int band = 0; band < count; ++band)
    marks[band] = {kCuts[band].name, std::min(times[band], kLatestTime)};
  return marks;
}

std::vector<double> cut_times(const Request& request) {
  std::vector<double> times;
  for (const Mark& mark : cut_marks(request.settings, *request.survey)) times.push_back(mark.time);
  return times;
}

std::shared_ptr<LowPasses> flow_for(const Request& request, const FlowOptions& options,
                                    const Reach& more, Rect& area, const Context& context) {
  area = request.picture.around(request.region, {kFlowMargin + more.margin, more.grid});
  if (const auto kept = request.memo == nullptr ? nullptr : request.memo->find<KeptFlow>();
      kept != nullptr && kept->area == area) {
    return kept->flow;
  }
  if (request.memo != nullptr) request.memo->clear();
  auto flow = std::make_shared<LowPasses>(request.picture.read(area, context.quiet()), options,
                                          request.memo != nullptr, context.quiet());
  if (request.memo != nullptr) request.memo->keep(KeptFlow{area, flow});
  return flow;
}

}  // namespace strata
