#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/pattern_finding.h"
#include "common/pattern/removal.h"

namespace strata::filters {
namespace {

constexpr double kLongestPeriodPixels = 64;

struct Found : Survey {
  explicit Found(PatternMap made) : map(std::move(made)) {}
  PatternMap map;
};

PeriodRange range_from(const Settings& settings) {
  const float first = settings.single("min-period"), second = settings.single("max-period");
  return {std::min(first, second), std::max(first, second)};
}

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Context& context) {
  auto found = std::make_unique<Found>(PatternMap(picture, range_from(settings), context));
  found->finding = name_pattern(found->map.strongest(), picture.pixels_per_inch());
  found->illustration = paint_spectrum(found->map, Survey::kIllustrationSide);
  return found;
}

Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  Result result{.area = request.region};
  result.levels.push_back(remove_pattern(
      request.picture, request.region, static_cast<const Found&>(*request.survey).map,
      {range_from(settings), settings.single("strength")}, context));
  return result;
}

Parameter period_parameter(const char* name, const char* label, const char* tooltip,
                           double initial) {
  return {.name = name,
          .label = label,
          .tooltip = tooltip,
          .initial = initial,
          .min = 1,
          .max = kLongestPeriodPixels,
          .digits = 1,
          .stage = Stage::kSurvey};
}

}  // namespace

const Filter& pattern() {
  static const Filter filter{
      .name = "pattern",
      .label = N_("_Remove Pattern..."),
      .summary =
          N_("Take the print screen, embossed paper or banding out of a scan, and keep the photo"),
      .help = N_("It finds what repeats, with no settings. The Structure layer is the clean photo, "
                 "with its "
                 "hair, grain and lettering, and the Texture layer is the pattern."),
      .parameters =
          {{.name = "strength",
            .label = N_("_Thoroughness"),
            .tooltip =
                N_("Higher values leave less of the pattern. Lower values keep more fine detail."),
            .initial = 0.5},
           output_parameter(),
           gain_parameter(),
           period_parameter("min-period", N_("_Finest period"),
                            N_("What repeats more closely than this many pixels is left alone."),
                            1),
           period_parameter(
               "max-period", N_("Coars_est period"),
               N_("What repeats less closely than this many pixels is left alone. Lower it to "
                  "spare a fence or a striped shirt."),
               kLongestPeriodPixels),
           wrap_parameter()},
      .presets = {{"remove", N_("Remove pattern"), {{"output", "adjusted"}}},
                  {"keep-detail",
                   N_("Keep the finest detail"),
                   {{"output", "adjusted"}, {"strength", "0.2"}}},
                  {"screen-only",
                   N_("Print screen only"),
                   {{"output", "adjusted"}, {"max-period", "16"}}}},
      .live = {"pattern", true, N_("Live Pattern Removal")},
      .illustration = N_("The scan's spectrum. Fine detail lies far from the middle, and the rings "
                         "mark the pattern."),
      .revisions = {{.planes = [](const Settings&, int channels) { return 3 * channels + 1; },
                     .survey = survey,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
