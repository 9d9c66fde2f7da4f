#include "common/methods/repair/repair.h"

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/catalogue.h"
#include "common/filters/point_settings.h"
#include "common/image/pointwise.h"

namespace strata::filters {
namespace {

struct Repairs : Survey {
  std::shared_ptr<const std::vector<Patch>> patches;
};

// The picture with its selection painted grey.
class Blanked final : public Picture {
 public:
  explicit Blanked(const Picture& picture) : picture_(picture) {}

  Rect bounds() const override { return picture_.bounds(); }
  int channels() const override { return picture_.channels(); }
  Image read(const Rect& rect, const Context& context) const override {
    Image image = picture_.read(rect, context);
    const Plane selection = picture_.selection(rect);
    for (Plane& plane : image)
      transform_into(
          plane, context, [](float value, float selected) { return selected > 0 ? 0.5F : value; },
          plane, selection);
    return image;
  }

 private:
  const Picture& picture_;
};

std::unique_ptr<Survey> survey(const Picture& picture, const Settings& settings,
                               const Workspace& workspace, const Context& context) try {
  if (!picture.has_selection())
    throw Error(tr("Nothing is selected. Select the stain, scratch or thing that is to go."));
  const Pins& like = settings.points("like");
  for (const auto& [x, y] : like) {
    if (picture.selection({x, y, 1, 1}).at(0, 0) == 0) continue;
    throw Error(format(tr("The point %d,%d of \"like\" is inside the selection. Move it to what "
                          "the hole is to look like."),
                       x, y));
  }
  const bool pointed = !like.empty() || !settings.points("unlike").empty();
  const auto meant =
      pointed ? meant_texture(Blanked(picture), settings, workspace, {}, context.part(0, 0.2))
              : nullptr;
  auto repairs = std::make_unique<Repairs>();
  repairs->patches = std::make_shared<std::vector<Patch>>(
      strata::repair(picture,
                     {.seed = static_cast<uint64_t>(settings.integer("seed")),
                      .donors = workspace.donors,
                      .like = like,
                      .meant = meant.get()},
                     context.part(pointed ? 0.2 : 0, 1)));
  return repairs;
} catch (const NothingToDrawFrom&) {
  throw Error(
      tr("There is nothing left to draw from. Select less, point at a larger surface, or pick a "
         "larger donor layer."));
}

}  // namespace

const Filter& repair() {
  static const Filter filter{
      .name = "repair",
      .label = N_("Re_pair Selection..."),
      .summary = N_("Heal or inpaint the selection: fill it from its surroundings, as a new layer"),
      .help = N_(
          "Select a stain, a tear, dust, a wire or a small object. Shading, outlines and texture "
          "continue across it, and nothing inside the selection is used."),
      .parameters =
          {like_parameter(
               N_("Points on the surface to draw from. It may lie anywhere in the layer.")),
           unlike_parameter(),
           {.name = "donor",
            .label = N_("_Donor"),
            .tooltip = N_("A layer to draw from, or a group of such layers. With none, it draws on "
                          "the rest of the same layer."),
            .kind = Kind::kLayer,
            .initial = -1,
            .min = -1,
            .max = INT32_MAX,
            .stage = Stage::kSurvey},
           {.name = "seed",
            .label = N_("A_ttempt"),
            .tooltip =
                N_("Each number gives another attempt, and the same number the same pixels."),
            .kind = Kind::kInteger,
            .max = INT32_MAX,
            .slider_max = 20,
            .stage = Stage::kSurvey},
           added_in(2, merged_parameter())},
      .settings_title = N_("Where it comes from"),
      .writes = WritesMending{[] {
        return Parts{{"repair", tr("Repair")}};
      }},
      .selecting = Selecting::kMarksHoles,
      .survey_share = 0.85,
      .pointing = {N_(
          "Click a surface in the preview to draw only on that. Ctrl+click leaves one out.")},
      // Each hole asks for its own memory.
      .revisions = {{.planes = [](const Settings&, int) { return 1; },
                     .survey = survey,
                     .run = [](const Request& request, const Context&) -> Result {
                       return Mending{{static_cast<const Repairs&>(*request.survey).patches}};
                     }}}};
  return filter;
}

}  // namespace strata::filters
