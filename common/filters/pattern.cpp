#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/description/pointing.h"
#include "common/filters/pattern_finding.h"
#include "common/legacy/pattern/removal.h"
#include "common/legacy/spotted/removal.h"
#include "common/methods/pattern/portrayal.h"

namespace strata::filters {
namespace {

constexpr double kUsualLongestPixels = 64;
constexpr double kLongestPeriodPixels = 200;

PeriodRange range_from(const Settings& settings, float most = kLongestPeriodPixels) {
  const float first = settings.single("min-period"), second = settings.single("max-period");
  return {std::min({first, second, most}), std::min(std::max(first, second), most)};
}

int planes(const Settings& /*settings*/, int channels) { return 3 * channels + 1; }

// Revision 1 knew no longer periods than the default.
struct Mapped : Survey {
  explicit Mapped(legacy::PatternMap made) : map(std::move(made)) {}
  legacy::PatternMap map;
};

std::unique_ptr<Survey> first_survey(const Picture& picture, const Settings& settings,
                                     const Workspace& /*workspace*/, const Context& context) {
  return std::make_unique<Mapped>(
      legacy::PatternMap(picture, range_from(settings, kUsualLongestPixels), context));
}

Result first_run(const Request& request, const Context& context) {
  Split result{.area = request.region};
  result.levels.push_back(legacy::remove_pattern(
      request.picture, request.region, static_cast<const Mapped&>(*request.survey).map,
      {range_from(request.settings, kUsualLongestPixels), request.settings.single("strength")},
      context));
  return result;
}

template <class Method>
struct FoundBy : Survey {
  FoundBy(const Picture& picture, const Settings& settings, const Context& context)
      : patterns(picture, range_from(settings), context) {
    changes_nothing = patterns.empty();
  }
  Method patterns;
};
using Found = FoundBy<Patterns>;

std::unique_ptr<Survey> second_survey(const Picture& picture, const Settings& settings,
                                      const Workspace& /*workspace*/, const Context& context) {
  return std::make_unique<FoundBy<legacy::Patterns>>(picture, settings, context);
}

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& /*workspace*/, const Context& context) {
  auto found = std::make_unique<Found>(picture, settings, context);
  const Patterns& patterns = found->patterns;
  found->finding = describe_patterns(patterns, picture.pixels_per_inch());
  found->illustration =
      paint_spectrum(patterns.spectrum(), patterns.peaks(), Survey::kIllustrationSide);
  return found;
}

template <class Method>
Result run(const Request& request, const Context& context) {
  Split result{.area = request.region};
  result.levels.push_back(static_cast<const FoundBy<Method>&>(*request.survey)
                              .patterns.removed_from(request.picture, request.region,
                                                     request.settings.single("strength"), context));
  return result;
}

Image paint_found(const Picture& picture, const Rect& rect, const Survey& survey,
                  const Context& context) {
  return paint_places(picture.read(rect, context),
                      static_cast<const Found&>(survey).patterns.shares_in(rect));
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
      .summary = N_("Descreen a scan: take out halftone dots, moiré (moire), embossed paper or "
                    "banding, and keep the photo"),
      .help = N_(
          "It finds the pattern with no settings, and leaves type, codes, drawings and things that "
          "repeat as they are. The Structure layer is the clean picture, and the Texture "
          "layer is the pattern."),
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
               kUsualLongestPixels),
           wrap_parameter(),
           added_in(2, mask_parameter()),
           added_in(3, merged_parameter())},
      .presets =
          {{"remove", N_("Remove pattern"), {{"output", "adjusted"}}},
           {"keep-detail",
            N_("Keep the finest detail"),
            {{"output", "adjusted"}, {"strength", "0.2"}}},
           {"screen-only", N_("Print screen only"), {{"output", "adjusted"}, {"max-period", "16"}}},
           {"flicker", N_("Wide flicker bands"), {{"output", "adjusted"}, {"max-period", "200"}}}},
      .live = {"pattern", true, N_("Remove Pattern (Live)")},
      .illustration = N_("The scan's spectrum. Fine detail lies far from the middle, and the rings "
                         "mark the pattern."),
      .view = {N_("Where it was found"), paint_found},
      .revisions = {{.planes = planes, .survey = first_survey, .run = first_run},
                    {.planes = planes, .survey = second_survey, .run = run<legacy::Patterns>},
                    {.planes = planes, .survey = survey, .run = run<Patterns>}}};
  return filter;
}

}  // namespace strata::filters
