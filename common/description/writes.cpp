#include "common/description/writes.h"

#include <algorithm>
#include <iterator>

#include "common/base/text.h"
#include "common/description/pointing.h"

namespace strata {
namespace {

Parts used_as(Part::Use use, Parts parts) {
  for (Part& part : parts) part.use = use;
  return parts;
}

Parts only_those_for(Part::Use use, Parts parts) {
  std::erase_if(parts, [use](const Part& part) { return part.use != use; });
  return parts;
}

Parts in_a_row(std::initializer_list<Parts> lists) {
  Parts all;
  for (const Parts& list : lists) std::ranges::copy(list, std::back_inserter(all));
  return all;
}

Parts result_part() { return used_as(Part::Use::kPicture, {{kResultId, tr("Result")}}); }
Parts structure_part() { return used_as(Part::Use::kPicture, {{"structure", tr("Structure")}}); }
// It is named after its source.
Parts adjusted_part() { return {{.id = "adjusted", .use = Part::Use::kPicture}}; }

Parts requested_maps(const Settings& settings) {
  Parts maps;
  for (const Parameter& parameter : settings.filter().parameters) {
    if (parameter.map_label != nullptr && settings.toggle(parameter.name))
      maps.push_back({parameter.name, tr(parameter.map_label)});
  }
  return used_as(Part::Use::kMap, maps);
}

}  // namespace

Parts single_texture(const Settings& settings) {
  return {{"texture", tr("Texture"), settings.has("gain") ? settings.real("gain") : 1}};
}

Parts WritesSplit::layers(const Settings& settings) const {
  return settings.adjusted()
             ? in_a_row({adjusted_part(), requested_maps(settings)})
             : in_a_row({structure_part(), textures(settings), requested_maps(settings)});
}

Parts WritesSplit::views(const Settings& settings) const {
  return in_a_row({result_part(), structure_part(), textures(settings), requested_maps(settings)});
}

Parts WritesAddition::views(const Settings& settings) const {
  return in_a_row({result_part(), textures(settings)});
}

Parts WritesMaps::layers(const Settings& settings) const {
  return used_as(Part::Use::kMap, maps(settings));
}

Parts WritesMending::layers(const Settings& /*settings*/) const {
  return used_as(Part::Use::kOverlay, overlays());
}

Parts WritesMending::views(const Settings& /*settings*/) const { return result_part(); }

Parts WritesRetouch::layers(const Settings& settings) const {
  return settings.adjusted() ? adjusted_part() : used_as(Part::Use::kOverlay, overlays());
}

Parts WritesRetouch::views(const Settings& /*settings*/) const { return result_part(); }

Parts written_layers(const Settings& settings) {
  return std::visit([&](const auto& kind) { return kind.layers(settings); },
                    settings.filter().writes);
}

Parts preview_choices(const Settings& settings) {
  const Filter& filter = settings.filter();
  Parts choices = std::visit([&](const auto& kind) { return kind.views(settings); }, filter.writes);
  Parts more;
  if (filter.view.label != nullptr) more.push_back({kViewId, tr(filter.view.label)});
  if (makes_mask(settings))
    more.insert(more.end(), {{kTintId, tr("Mask over the picture")}, {kMaskId, tr("Mask alone")}});
  return in_a_row({choices, used_as(Part::Use::kMap, more)});
}

Parts textures_of(const Settings& settings) {
  return only_those_for(Part::Use::kTexture, preview_choices(settings));
}

Parts maps_of(const Settings& settings) {
  return only_those_for(Part::Use::kMap, written_layers(settings));
}

bool makes_mask(const Settings& settings) {
  return limited_by_points(settings) ||
         std::visit([](const auto& kind) { return kind.kMakesMask; }, settings.filter().writes);
}

}  // namespace strata
