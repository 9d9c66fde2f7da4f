#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/point_settings.h"
#include "common/methods/skin/evening.h"
#include "common/methods/skin/people.h"
#include "common/methods/skin/spots.h"

namespace strata::filters {
namespace {

// A selection with less skin than this was drawn around something else.
constexpr double kLeastSelectedSkin = 0.1;

struct Skins : Survey {
  std::vector<Complexion> all;
  bool keeps_moles = true;
};

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& workspace, const Context& context) {
  const auto people = workspace.learn<People>(picture, context.part(0, 0.8));
  auto skins = std::make_unique<Skins>();
  skins->keeps_moles = settings.toggle("keep-moles");
  const Pins& like = settings.points("like");
  skins->all = people->skins(picture, like, settings.points("unlike"), context.part(0.8, 0.9));
  if (like.empty() && picture.has_selection() &&
      skin_share(picture, skins->all) < kLeastSelectedSkin) {
    skins->all.clear();
    skins->all.push_back(plain_surface(picture, context.part(0.9, 1)));
    skins->finding = tr("There is no face in the selection, so all of it is evened.");
  } else if (skins->all.empty()) {
    skins->changes_nothing = true;
    skins->finding =
        tr("No face was found, so nothing is changed. Click on the skin in the preview, or give a "
           "point on it as \"like\".");
  } else if (people->faces() > 0) {
    skins->finding = format(tr("Faces found: %d."), people->faces());
  }
  return skins;
}

Result run(const Request& request, const Context& context) {
  const Settings& settings = request.settings;
  const std::vector<Complexion>& skins = static_cast<const Skins&>(*request.survey).all;
  const SpotOptions spots{settings.single("spots"), settings.toggle("keep-moles"),
                          settings.points("keep"), settings.points("take")};
  const EvenOptions even{settings.single("evenness"), settings.single("pores")};
  const Rect& region = request.region;
  auto healed = std::make_shared<std::vector<Patch>>(),
       evened = std::make_shared<std::vector<Patch>>();
  for (int i = 0; i < std::ssize(skins); ++i) {
    const Context step = context.step(i, static_cast<int>(skins.size()));
    std::ranges::move(heal_spots(request.picture, skins[i], spots, region, step.part(0, 0.5)),
                      std::back_inserter(*healed));
    std::ranges::move(even_out(request.picture, skins[i], even, region, step.part(0.5, 1)),
                      std::back_inserter(*evened));
  }
  Plane mask(region.width, region.height, 0);
  for (const Patch& patch : *evened) {
    for (int y = 0; y < patch.rect.height; ++y) {
      float* row = &mask.at(patch.rect.x - region.x, patch.rect.y - region.y + y);
      std::transform(row, row + patch.rect.width, patch.share.row(y), row,
                     [](float a, float b) { return std::max(a, b); });
    }
  }
  return Retouch{{{healed}, {.patches = evened, .adds = true}}, {region, std::move(mask)}};
}

// A click turns round what happens to a spot, and elsewhere adds skin.
const char* parameter_at(const Survey* survey, const Pin& pin) {
  if (survey == nullptr) return "like";
  for (const Complexion& skin : static_cast<const Skins*>(survey)->all) {
    const Pin cell = skin.cell_of(pin);
    if (skin.skin.bounds().contains({cell.x, cell.y, 1, 1}) && skin.skin.at(cell.x, cell.y) > 0.5F)
      return has_mark(skin, false, pin) ||
                     (!static_cast<const Skins*>(survey)->keeps_moles && has_mark(skin, true, pin))
                 ? "keep"
                 : "take";
  }
  return "like";
}

Parameter spot_points(const char* name, const char* label, const char* tooltip) {
  return {.name = name, .label = label, .tooltip = tooltip, .kind = Kind::kPoints};
}

Parameter layers_parameter() {
  Parameter output = output_parameter();
  output.tooltip =
      N_("A group of layers with masks above the picture, or one layer that is retouched.");
  output.choices[0].label = N_("Spots and Even tone layers");
  return output;
}

}  // namespace

const Filter& skin() {
  static const Filter filter{
      .name = "skin",
      .label = N_("Retouch S_kin..."),
      .summary = N_("Heal the spots of a portrait and even its skin, and keep the pores"),
      .help = N_("It finds the faces and their skin with no settings, and leaves eyes, lips, hair "
                 "and clothes as they are. In a selection with no face it evens what is selected."),
      .parameters =
          {{.name = "spots",
            .label = N_("Remove spo_ts"),
            .tooltip = N_("How far pimples and red marks are taken away."),
            .initial = 1,
            .sets_amount = true},
           {.name = "evenness",
            .label = N_("_Evenness"),
            .tooltip = N_("How far blotches, redness and small bumps are calmed. The face's form "
                          "and its highlights stay."),
            .initial = 0.5,
            .sets_amount = true},
           {.name = "pores",
            .label = N_("Pores (_gain)"),
            .tooltip = N_("Multiplies the skin's finest texture: 1 keeps it, less softens it, and "
                          "more makes it crisp."),
            .initial = 1,
            .max = 2,
            .sets_amount = true},
           {.name = "keep-moles",
            .label = N_("_Keep moles and freckles"),
            .tooltip = N_("They are part of a person. Turn this off to take them away like spots."),
            .kind = Kind::kToggle,
            .initial = 1,
            .sets_amount = true,
            .stage = Stage::kSurvey},
           layers_parameter(),
           like_parameter(N_("Points on skin that was not found, as in a close-up.")),
           unlike_parameter(),
           spot_points("keep", N_("Spots to keep"), N_("Points on spots that are to stay.")),
           spot_points("take", N_("Spots to take"),
                       N_("Points on moles or other marks that are to go.")),
           added_in(2, merged_parameter())},
      .presets = {{"subtle", N_("Subtle"), {{"spots", "0.8"}, {"evenness", "0.25"}}},
                  {"strong", N_("Strong"), {{"evenness", "1"}, {"pores", "0.85"}}},
                  {"backdrop",
                   N_("Even a backdrop or creased cloth"),
                   {{"evenness", "0.9"}, {"spots", "0"}}}},
      .settings_title = N_("What counts as skin"),
      .writes = WritesRetouch{[] {
        return Parts{{"spots", tr("Spots")}, {"even-tone", tr("Even tone")}};
      }},
      .survey_share = 0.85,
      .pointing = {N_("Click a spot in the preview to keep it or take it. Click skin that was "
                      "missed to add it, and Ctrl+click what is no skin."),
                   parameter_at},
      .revisions = {{.planes = [](const Settings&, int channels) { return channels + 3; },
                     .survey = survey,
                     .run = run}}};
  return filter;
}

}  // namespace strata::filters
