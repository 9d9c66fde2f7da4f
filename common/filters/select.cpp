#include "common/base/error.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/point_settings.h"

namespace strata::filters {
namespace {

const char* lack(const Picture& picture, const Settings& settings) {
  if (!settings.points("like").empty() || !settings.points("unlike").empty() ||
      picture.has_selection())
    return nullptr;
  return tr(
      "No texture was chosen. Click on one in the preview, give a point as \"like\", "
      "or select a part of it first.");
}

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& workspace, const Context& context) {
  if (const char* message = lack(picture, settings)) {
    // A dialog has the time until the first click.
    if (workspace.learnt != nullptr) workspace.learn<Selector>(picture, context);
    throw Error(message);
  }
  auto found = std::make_unique<Survey>();
  const auto meant = meant_texture(picture, settings, workspace,
                                   {.extent = static_cast<Extent>(settings.integer("extent")),
                                    .tolerance = settings.single("tolerance"),
                                    .contiguous = settings.toggle("contiguous"),
                                    .samples_selection = picture.has_selection()},
                                   context);
  found->finding = format(tr("That texture covers %.0f%% of the layer."), 100 * meant->share());
  found->meant = meant;
  return found;
}

Result run(const Request& request, const Context& context) {
  return Selection{
      {request.region, request.survey->meant->at(request.picture, request.region, 0, context)}};
}

// The choices are in its order.
WritesSelection::Combination combination(const Settings& settings) {
  return static_cast<WritesSelection::Combination>(settings.integer("operation"));
}

}  // namespace

const Filter& select() {
  static const Filter filter{
      .name = "select",
      .label = N_("Select by Te_xture..."),
      .summary = N_("Select a surface wherever it shows, by clicking on it"),
      .help = N_("One click selects a wall, a shirt or fur, in light and in shade. More clicks add "
                 "to that, and Ctrl+click takes away. With no points, the present selection is the "
                 "sample, so a rough scribble grows to the whole surface."),
      .second_menu = "<Image>/Select",
      .parameters =
          {like_parameter(N_("Points on the texture to select.")),
           unlike_parameter(),
           {.name = "tolerance",
            .label = N_("_Tolerance"),
            .tooltip = N_("Higher values also select what is less like the texture."),
            .initial = 0.5,
            .stage = Stage::kSurvey},
           {.name = "contiguous",
            .label = N_("Only what touc_hes a point"),
            .tooltip =
                N_("Leaves out the places where the same texture shows apart from the points."),
            .kind = Kind::kToggle,
            .stage = Stage::kSurvey},
           {.name = "operation",
            .label = N_("_Mode"),
            .tooltip = N_("What happens to the present selection."),
            .kind = Kind::kChoice,
            .choices = {{"replace", N_("Replace the selection")},
                        {"add", N_("Add to the selection")},
                        {"subtract", N_("Subtract from the selection")},
                        {"intersect", N_("Intersect with the selection")}},
            .stage = Stage::kFinish},
           added_in(2, merged_parameter()),
           added_in(2,
                    {.name = "extent",
                     .label = N_("A clic_k selects"),
                     .tooltip = N_("A surface is one material wherever it shows, such as a van's "
                                   "paint. An object is the whole van, and a part is its door."),
                     .kind = Kind::kChoice,
                     .choices = {{"surface", N_("A surface")},
                                 {"object", N_("An object")},
                                 {"part", N_("A part")}},
                     .stage = Stage::kSurvey})},
      .presets = {{"one-object", N_("One object"), {{"contiguous", "true"}}}},
      .settings_title = N_("What to select"),
      .writes = WritesSelection{combination},
      .selecting = Selecting::kGivesSample,
      .survey_share = 0.85,
      .pointing = {.hint = N_(
                       "Click a texture in the preview to select it. Ctrl+click leaves one out."),
                   .lack = lack},
      .revisions = {
          {.planes = [](const Settings&, int) { return 2; }, .survey = survey, .run = run}}};
  return filter;
}

}  // namespace strata::filters
