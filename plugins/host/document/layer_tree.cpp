#include "plugins/host/document/layer_tree.h"

#include <algorithm>

namespace strata::host {
namespace {

ImageRef image_of(LayerRef layer) { return gimp_item_get_image(as_item(layer)); }

GimpLayerColorSpace composite_space_of(LayerRef layer) {
  if (gimp_layer_get_mode(layer) == GIMP_LAYER_MODE_NORMAL_LEGACY) return kProfileCurveSpace;
  const GimpLayerColorSpace space = gimp_layer_get_composite_space(layer);
  return space == GIMP_LAYER_COLOR_SPACE_AUTO ? GIMP_LAYER_COLOR_SPACE_RGB_LINEAR : space;
}

std::optional<GimpLayerColorSpace> passing_space(LayerRef group) {
  // Those act on the backdrop too.
  if (has_live_filters(group)) return {};
  std::optional<GimpLayerColorSpace> space;
  if (is_faded(group)) space = composite_space_of(group);
  for (const LayerRef child : layers_of(image_of(group), group)) {
    if (!is_visible(child)) continue;
    const std::optional<GimpLayerColorSpace> own = normal_space(child);
    if (!own || (space && space != own)) return {};
    space = own;
  }
  return space.value_or(composite_space_of(group));
}

}  // namespace

bool is_part_of(ImageRef image, LayerRef layer) {
  if (!gimp_item_is_valid(as_item(layer)) || image_of(layer) != image) return false;
  const LayerRef parent = parent_of(layer);
  return std::ranges::count(layers_of(image, parent), layer) > 0 &&
         (parent == kNone || is_part_of(image, parent));
}

std::vector<LayerRef> layers_below(LayerRef layer) {
  const std::vector<LayerRef> all = layers_of(image_of(layer), parent_of(layer));
  return {std::ranges::find(all, layer) + 1, all.end()};
}

bool has_locked_pixels(LayerRef layer) {
  return layer != kNone &&
         (gimp_item_get_lock_content(as_item(layer)) || has_locked_pixels(parent_of(layer)));
}

bool has_locked_alpha(LayerRef layer) {
  return layer != kNone && (gimp_layer_get_lock_alpha(layer) || has_locked_alpha(parent_of(layer)));
}

bool holds_live_filters(LayerRef layer) {
  return has_live_filters(layer) ||
         (is_group(layer) &&
          std::ranges::any_of(layers_of(image_of(layer), layer), holds_live_filters));
}

bool is_faded(LayerRef layer) {
  return gimp_layer_get_opacity(layer) < 100 || gimp_layer_get_mask(layer) != kNone;
}

std::optional<GimpLayerColorSpace> normal_space(LayerRef layer) {
  const GimpLayerMode mode = gimp_layer_get_mode(layer);
  if (mode == GIMP_LAYER_MODE_PASS_THROUGH) return passing_space(layer);
  const GimpLayerCompositeMode composite = gimp_layer_get_composite_mode(layer);
  if ((mode != GIMP_LAYER_MODE_NORMAL && mode != GIMP_LAYER_MODE_NORMAL_LEGACY) ||
      (composite != GIMP_LAYER_COMPOSITE_AUTO && composite != GIMP_LAYER_COMPOSITE_UNION))
    return {};
  return composite_space_of(layer);
}

}  // namespace strata::host
