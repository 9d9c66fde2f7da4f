#include "common/methods/smooth/phase_wls.h"

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/description/pointing.h"
#include "common/image/sampling.h"

namespace strata::filters {
namespace {

struct Noise : Survey {
  NoiseThresholds thresholds{};
};

PhaseWlsOptions options_from(const Settings& settings) {
  // A size of 5 is the paper's s of 13.
  return {.edges = {.s = 2.6F * settings.single("size"),
                    .a = settings.single("selectivity"),
                    .detector = static_cast<Detector>(settings.integer("detector"))},
          .lambda = settings.single("smoothness"),
          .alpha = settings.single("strictness")};
}

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& /*workspace*/, const Context& context) {
  const PhaseWlsOptions options = options_from(settings);
  const std::vector<Rect> places = sample_places(picture, 128, 16, options.reduction());
  std::vector meters(places.size(), NoiseMeter(options.reduced_edges()));
  for_samples(picture, places, options.reduction(), context,
              [&](int place, const Sample& sample, const Context& inner) {
                meters[place].add(sample.image, sample.weights, inner);
              });
  NoiseMeter meter(options.reduced_edges());
  for (const NoiseMeter& one : meters) meter.add(one);
  auto noise = std::make_unique<Noise>();
  noise->thresholds = meter.thresholds();
  return noise;
}

Result run(const Request& request, const Context& context) {
  const PhaseWlsOptions options = options_from(request.settings);
  Split result{.area = request.picture.around(request.region,
                                              {phase_wls_reach(options), options.reduction()})};
  Image& image = result.levels.emplace_back(request.picture.read(result.area, context.quiet()));
  Image* edges = request.settings.toggle("edges") ? &result.maps["edges"] : nullptr;
  strata::phase_wls(image, options, static_cast<const Noise&>(*request.survey).thresholds, context,
                    edges);
  return result;
}

}  // namespace

const Filter& phase_wls() {
  static const Filter filter{
      .name = "phase-wls",
      .label = N_("Phase _Congruency..."),
      .summary = N_("Separate texture from structure; gives the evenest surfaces"),
      .help = N_("It finds edges by their shape, not their contrast, and smooths everything "
                 "between them at once. It is the method of Yu and Sato."),
      .menu = Menu::kMethods,
      .parameters =
          {size_parameter(5, Stage::kSurvey),
           {.name = "smoothness",
            .label = N_("Smoot_hness"),
            .tooltip = N_("Higher values even out larger areas, and take more shading with them."),
            .initial = 0.01,
            .min = 0.0001,
            .max = 1,
            .slider_max = 0.1,
            .digits = 4},
           output_parameter(),
           gain_parameter(),
           {.name = "detector",
            .label = N_("_Find edges"),
            .tooltip = N_("Two scales and colour leave fewer gaps for colour to bleed through. The "
                          "published method favours diagonal edges."),
            .kind = Kind::kChoice,
            .choices = {{"multi-scale", N_("At two scales, in colour")},
                        {"single-scale", N_("At one scale, in brightness")},
                        {"paper", N_("As published")}},
            .advanced = true,
            .stage = Stage::kSurvey},
           {.name = "strictness",
            .label = N_("S_trictness"),
            .tooltip = N_("Higher values smooth across faint edges, and keep only clear ones."),
            .initial = 1.5,
            .min = 0.5,
            .max = 4,
            .advanced = true},
           {.name = "selectivity",
            .label = N_("Selecti_vity"),
            .tooltip = N_("Higher values look for edges in a narrower range of finer scales."),
            .initial = 1.5,
            .min = 1,
            .max = 4,
            .advanced = true,
            .stage = Stage::kSurvey},
           edges_parameter(),
           added_in(2, wrap_parameter()),
           added_in(3, mask_parameter()),
           added_in(4, merged_parameter())},
      .presets = {{"remove", N_("Remove texture"), {{"output", "adjusted"}}},
                  {"flatten",
                   N_("Flatten for painting"),
                   {{"output", "adjusted"}, {"size", "20"}, {"smoothness", "0.01"}}}},
      .live = {"phase-wls"},
      .revisions = {{.planes = [](const Settings&, int channels) { return channels + 9; },
                     .survey = survey,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
