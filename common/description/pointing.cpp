#include "common/description/pointing.h"

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/image/pointwise.h"

namespace strata {

Parameter like_parameter(const char* tooltip) {
  return {.name = "like",
          .label = N_("Like this"),
          .tooltip = tooltip,
          .kind = Kind::kPoints,
          .stage = Stage::kSurvey};
}

Parameter like_parameter() {
  return like_parameter(
      N_("Points on the texture that is meant. The filter then works on that alone, wherever it "
         "shows, and its result has a layer mask."));
}

Pointing one_texture_pointing() {
  return {N_("Click a texture in the preview to work on it alone. Ctrl+click leaves one out.")};
}

Parameter unlike_parameter() {
  return {.name = "unlike",
          .label = N_("Unlike this"),
          .tooltip = N_("Points on what is not meant."),
          .kind = Kind::kPoints,
          .stage = Stage::kSurvey};
}

Parameter mask_parameter() {
  return {.name = "mask",
          .label = N_("Selection as a layer mas_k"),
          .tooltip = N_("The selection becomes a layer mask that can be refined, and the new "
                        "pixels reach a good way beyond it."),
          .kind = Kind::kToggle,
          .sets_amount = true,
          .stage = Stage::kSurvey};
}

void check_points(const Picture& picture, const Settings& settings) {
  const Rect bounds = picture.bounds();
  for (const Parameter& parameter : settings.filter().parameters) {
    for (const auto& [x, y] : settings.points(parameter.name)) {
      if (!bounds.contains({x, y, 1, 1})) {
        throw Error(format(tr("The point %d,%d of \"%s\" is outside the layer, which has %d × %d "
                              "pixels. Count from the layer's upper left corner."),
                           x, y, parameter.name, bounds.width, bounds.height));
      }
      if (picture.visibility({x, y, 1, 1}).at(0, 0) == 0) {
        throw Error(format(tr("The point %d,%d of \"%s\" is on transparency. Move it onto the "
                              "picture."),
                           x, y, parameter.name));
      }
    }
  }
}

bool limited_by_points(const Settings& settings) {
  return settings.filter().writes == Writes::kSplit && settings.has("like") &&
         !(settings.points("like").empty() && settings.points("unlike").empty());
}

bool masks_selection(const Picture& picture, const Settings& settings) {
  return settings.has("mask") && settings.toggle("mask") && picture.has_selection();
}

std::shared_ptr<const TextureMask> meant_texture(const Picture& picture, const Settings& settings,
                                                 SelectOptions options, const Context& context) {
  using Kept = std::shared_ptr<const Likeness>;
  const Kept* kept = std::any_cast<Kept>(settings.kept.get());
  const Kept likeness = kept != nullptr ? *kept : std::make_shared<Likeness>(picture, context);
  if (settings.kept) *settings.kept = likeness;
  options.like = settings.points("like");
  options.unlike = settings.points("unlike");
  return std::make_shared<TextureMask>(likeness, picture, options);
}

Rect worked_area(const Picture& picture, const Settings& settings) {
  // Room for a mask that is painted wider.
  constexpr int kLeastBeyondPixels = 128;
  const Rect selected = picture.selected();
  if (settings.filter().writes == Writes::kSelection) return picture.bounds();
  if (!masks_selection(picture, settings)) return selected;
  return picture.around(
      selected, {std::max(kLeastBeyondPixels, std::min(selected.width, selected.height) / 2)});
}

Plane Focus::coverage(const Rect& rect) const {
  Plane coverage = picture_.coverage(rect);
  if (meant_ != nullptr)
    transform_into(coverage, Context(), std::multiplies(), coverage, meant_->roughly(rect));
  return coverage;
}

}  // namespace strata
