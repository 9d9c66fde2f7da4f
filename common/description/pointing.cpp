#include "common/description/pointing.h"

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/image/pointwise.h"

namespace strata {

Parameter mask_parameter() {
  return {.name = "mask",
          .label = N_("Selection as a layer mas_k"),
          .tooltip = N_("The selection becomes a layer mask that can be refined, and the new "
                        "pixels reach a good way beyond it."),
          .kind = Kind::kToggle,
          .sets_amount = true,
          .stage = Stage::kSurvey,
          .needs_layers = true};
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
  return settings.filter().pointing.limit != nullptr &&
         !(settings.points("like").empty() && settings.points("unlike").empty());
}

bool masks_selection(const Picture& picture, const Settings& settings) {
  return settings.has("mask") && settings.toggle("mask") && picture.has_selection();
}

Rect worked_area(const Picture& picture, const Settings& settings) {
  // Room for a mask that is painted wider.
  constexpr int kLeastBeyondPixels = 128;
  const Rect selected = picture.selected();
  if (settings.filter().selecting == Selecting::kGivesSample) return picture.bounds();
  if (!masks_selection(picture, settings)) return selected;
  return picture.around(
      selected, {std::max(kLeastBeyondPixels, std::min(selected.width, selected.height) / 2)});
}

Plane Focus::coverage(const Rect& rect) const {
  Plane coverage = picture_.coverage(rect);
  if (meant_ != nullptr)
    transform_into(coverage, Context(), std::multiplies(), coverage, meant_->roughly(rect, 0));
  return coverage;
}

}  // namespace strata
