#include <algorithm>

#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/point_settings.h"
#include "common/filters/spectral_settings.h"
#include "common/image/pointwise.h"
#include "common/methods/varying/varying.h"

namespace strata::filters {
namespace {

// The default of `above`, which puts the stratum's roof where the texture has ended.
constexpr double kUsualReach = 1.5;
// The largest `below`, which stands for all that is finer.
constexpr double kWholeDepth = 100;
// A smaller change of scale is not worth telling.
constexpr double kEvenScaleRatio = 1.3;

struct Scale : Survey {
  explicit Scale(VaryingTexture found) : texture(std::move(found)) {}
  VaryingTexture texture;
};

struct KeptStratum {
  Settings settings;
  std::shared_ptr<const Stratum> stratum;
};

double steps_of(double ratio) { return std::log(ratio) / std::log(kTimeRatio); }

// The user's, in rising order; 0 is automatic.
std::array<double, 2> given_range(const Settings& settings) {
  const double finest = settings.real("finest"), coarsest = settings.real("coarsest");
  return coarsest > 0 && coarsest < finest ? std::array{coarsest, finest}
                                           : std::array{finest, coarsest};
}

std::vector<Mark> scale_range(const Settings& settings, const Survey& survey) {
  // So that a mark which is picked up does not at once cut into the texture.
  constexpr double kRoom = 2;
  const VaryingTexture& texture = static_cast<const Scale&>(survey).texture;
  auto [finest, coarsest] = given_range(settings);
  if (coarsest == 0) coarsest = std::clamp(texture.coarsest() * kRoom, finest, kLatestTime);
  if (finest == 0) finest = std::min(std::max(texture.finest() / kRoom, kFirstTime), coarsest);
  return {{"finest", finest}, {"coarsest", coarsest}};
}

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& /*workspace*/, const Context& context) {
  const auto [finest, coarsest] = given_range(settings);
  auto scale = std::make_unique<Scale>(
      VaryingTexture(picture,
                     {.kind = static_cast<SurfaceKind>(settings.integer("surface")),
                      .stiffness = settings.real("stiffness"),
                      .finest = finest,
                      .coarsest = coarsest,
                      .colour = !flow_options(settings).brightness_only},
                     context));
  const VaryingTexture& texture = scale->texture;
  const double ratio = texture.coarsest() / texture.finest();
  scale->spectrum = texture.spectrum();
  scale->illustration = texture.drawing(Survey::kIllustrationSide, context.quiet());
  scale->finding =
      !texture.found() ? tr("No texture was found.")
      : ratio < kEvenScaleRatio
          ? tr("The texture has one scale everywhere.")
          : format(tr("The texture's scale grows %.1f times across the picture."), ratio);
  return scale;
}

// From black for the first component to white for the latest time.
Image as_map(const Plane& indices, const Context& context) {
  const auto span = static_cast<float>(component_index(kLatestTime) - 1);
  return Image(transform(
      context, [span](float index) { return std::clamp((index - 1) / span, 0.0F, 1.0F); },
      indices));
}

// A preview that is moved gets the one that it had before.
std::shared_ptr<const Stratum> stratum_for(const Request& request, const VaryingTexture& texture,
                                           const Context& context) {
  const Settings& settings = request.settings;
  if (const auto kept = request.memo == nullptr ? nullptr : request.memo->find<KeptStratum>();
      kept != nullptr && kept->settings.same_through(Stage::kMethod, settings))
    return kept->stratum;
  StratumOptions options{.flow = flow_options(settings),
                         .above = steps_of(settings.real("above") / kUsualReach),
                         .spare = settings.single("spare"),
                         .time_map = settings.toggle("time-map")};
  if (settings.real("below") < kWholeDepth) options.below = steps_of(settings.real("below"));
  auto stratum =
      std::make_shared<const Stratum>(texture.stratum(request.picture, options, context));
  if (request.memo != nullptr) request.memo->keep(KeptStratum{settings, stratum});
  return stratum;
}

Result run(const Request& request, const Context& context) {
  const VaryingTexture& texture = static_cast<const Scale&>(*request.survey).texture;
  const double found = 0.95 - 0.2 * std::min(texture.octaves(), 3);
  const std::shared_ptr<const Stratum> stratum =
      stratum_for(request, texture, context.part(0, found));
  Split result{.area = request.picture.around(request.region, {0, stratum->grid()})};
  result.levels.push_back(stratum->structure(request.picture, result.area, context.part(found, 1)));
  const Context quiet = context.quiet();
  if (request.settings.toggle("time-map"))
    result.maps["time-map"] = as_map(stratum->times(result.area), quiet);
  if (request.settings.toggle("surface-map"))
    result.maps["surface-map"] = as_map(texture.surface(result.area, quiet), quiet);
  return result;
}

std::vector<Parameter> parameters() {
  std::vector<Parameter> all = stratum_parameters();
  all.insert(
      all.end(),
      {map_parameter(
           "time-map", N_("Scale map"), N_("Add the measured scale as a layer"),
           N_("Adds a hidden layer that is brighter where the strongest detail is coarser.")),
       map_parameter("surface-map", N_("Surface"), N_("Add the fitted s_urface as a layer"),
                     N_("Adds a hidden layer with the scale that the filter takes the texture "
                        "to have.")),
       added_in(2, wrap_parameter()),
       added_in(2, {.name = "spare",
                    .label = N_("Spare other t_hings"),
                    .tooltip = N_("How readily something that lies among the texture, but is "
                                  "unlike it, keeps its own detail. 0 spares nothing."),
                    .initial = 0.5}),
       added_in(3, like_parameter()), added_in(3, unlike_parameter()),
       added_in(3, mask_parameter()), added_in(4, merged_parameter())});
  return all;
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
      .menu = Menu::kPapers,
      .parameters = parameters(),
      .presets = {{"calm", N_("Calm the texture"), {{"output", "adjusted"}, {"gain", "0.4"}}},
                  {"remove", N_("Remove texture"), {{"output", "adjusted"}}}},
      .live = {"varying-texture", true, N_("Isolate Varying Texture (Live)")},
      .marks = scale_range,
      .illustration =
          N_("The rings show the texture's scale, as it was understood. Where the picture "
             "is dimmed, there is none of that texture."),
      .pointing = one_texture_pointing(),
      .revisions = {{// A given range may make it work on the picture at full size.
                     .planes =
                         [](const Settings& settings, int channels) {
                           return settings.real("coarsest") > 0 ? 9 * channels + 8
                                                                : 4 * channels + 2;
                         },
                     .survey = survey,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
