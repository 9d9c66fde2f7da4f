// The first release's Enhance or Attenuate Texture, for the live filters that users stored with it.
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/split_settings.h"
#include "common/legacy/first_structure.h"

namespace strata::filters {
namespace {

using namespace legacy;

struct Sizes : Survey {
  explicit Sizes(TextureSizes measured) : sizes(std::move(measured)) {}
  TextureSizes sizes;
};

std::unique_ptr<Survey> survey_sizes(const Picture& picture, const Settings& settings,
                                     const Workspace& /*workspace*/, const Context& context) {
  if (settings.real("size") > 0)
    return std::make_unique<Sizes>(TextureSizes(picture, settings.single("size"), context));
  return std::make_unique<Sizes>(TextureSizes(picture, context));
}

Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  FirstStructure structure = first_structure(
      request.picture, request.region, static_cast<const Sizes&>(*request.survey).sizes,
      {.size_is_given = settings.real("size") > 0,
       .strength = settings.single("strength"),
       .brightness_only = settings.is("channels", "brightness")},
      context);
  Split result{.area = structure.area};
  result.levels.push_back(std::move(structure.image));
  return result;
}

}  // namespace

const Filter& first_adjust() {
  static const Filter filter{
      .name = "adjust",
      .label = N_("Older version"),
      .summary = N_("For files that were saved with it; Live Texture does better on photos"),
      .help = "",
      .parameters =
          {gain_parameter(1.5),
           automatic_size_parameter(
               N_("The width in pixels of one thread, dot or tile. Patterns up to this "
                  "size become texture; larger shapes stay. 0 measures it, place by place.")),
           strength_parameter(), colour_parameter(Stage::kMethod)},
      .live = {"adjust"},
      .revisions = {{.planes = [](const Settings&, int channels) { return 3 * channels + 3; },
                     .survey = survey_sizes,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
