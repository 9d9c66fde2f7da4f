#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/point_settings.h"
#include "common/filters/split_settings.h"

namespace strata::filters {

namespace {

Parameter scales_parameter() {
  return {.name = "scales",
          .label = N_("Te_xture layers"),
          .tooltip = N_("With three, pores, blotches and small forms can each be retouched alone."),
          .kind = Kind::kInteger,
          .initial = 1,
          .min = 1,
          .max = 3,
          .choices = {{"1", N_("One")}, {"3", N_("Three: fine, medium and coarse")}},
          .sets_amount = true};
}

Parameter helpers_parameter() {
  return {.name = "helpers",
          .label = N_("Add _helper layers"),
          .tooltip = N_("Adds an empty Paint layer under the textures, and a hidden layer that "
                        "shows them at high contrast while you work."),
          .kind = Kind::kToggle,
          .sets_amount = true,
          .stage = Stage::kFinish};
}

bool in_scales(const Settings& settings) { return settings.integer("scales") == 3; }

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& workspace, const Context& /*context*/) {
  auto found = std::make_unique<Survey>();
  survey_split(kNewestSplit, picture, settings, workspace, *found);
  return found;
}

int influence_of_split(const Settings& settings, const Rect& bounds) {
  return split_influence(split_options(kNewestSplit, settings, bounds));
}

}  // namespace

const Filter& split() {
  static const Filter filter{
      .name = "split",
      .label = N_("_Split Texture..."),
      .summary = N_("Frequency separation without halos: the texture apart from the shapes and "
                    "shading, as layers"),
      .help = N_("It needs no settings. Paint on the Texture layer, fade it with its opacity, or "
                 "duplicate it to enhance; the edges stay sharp in the Structure layer."),
      .parameters = {texture_size_parameter(), strength_parameter(),
                     added_in(2, scales_parameter()), added_in(2, wrap_parameter()),
                     added_in(3, like_parameter()), added_in(3, unlike_parameter()),
                     added_in(3, mask_parameter()), added_in(3, helpers_parameter()),
                     added_in(4, merged_parameter())},
      .presets = {{"retouch-skin",
                   N_("Retouch skin in three layers"),
                   {{"scales", "3"}, {"helpers", "true"}}},
                  {"flatten", N_("Flatten for painting"), {{"strength", "0.9"}}}},
      .writes = WritesSplit{[](const Settings& settings) {
        return in_scales(settings) ? three_scales() : single_texture(settings);
      }},
      .shrunk = shrunk_size,
      .pointing = one_texture_pointing(),
      .revisions = {{.planes = split_planes,
                     .influence = influence_of_split,
                     .survey = survey,
                     .run = [](const Request& request, const Context& context) -> Result {
                       return run_split(kNewestSplit, request,
                                        {.scales = in_scales(request.settings)}, context);
                     }}}};
  return filter;
}

}  // namespace strata::filters
