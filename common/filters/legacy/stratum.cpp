// The first release's Isolate Varying Texture, for the live filters that users stored with it.
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/spectral_settings.h"
#include "common/legacy/first_stratum.h"

namespace strata::filters {
namespace {

using namespace legacy;

struct Observations : Survey {
  std::vector<Observation> all;
};

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& /*workspace*/, const Context& context) {
  auto found = std::make_unique<Observations>();
  found->all = observe_picture(picture, with_first_pacing(flow_options(settings)),
                               settings.real("finest"), settings.real("coarsest"), context);
  return found;
}

Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  const Surface fitted(
      static_cast<const Observations&>(*request.survey).all, request.picture.selected(),
      static_cast<SurfaceKind>(settings.integer("surface")), settings.real("stiffness"));
  Split result;
  const auto flow =
      flow_for(request, with_first_pacing(flow_options(settings)), {}, result.area, context);
  result.levels.push_back(remove_first_stratum(*flow, fitted, result.area, settings.real("below"),
                                               settings.real("above"), context));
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
      .revisions = {{.planes = [](const Settings&, int channels) { return 7 * channels + 5; },
                     .survey = survey,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
