#include "plugins/host/document/insertion.h"

namespace strata::host {

bool is_hidden_by_copy(const Target& target) {
  const LayerRef layer = target.layer;
  const GimpLayerMode mode = gimp_layer_get_mode(layer);
  const GimpLayerCompositeMode composite = gimp_layer_get_composite_mode(layer);
  return (mode == GIMP_LAYER_MODE_NORMAL || mode == GIMP_LAYER_MODE_NORMAL_LEGACY) &&
         (composite == GIMP_LAYER_COMPOSITE_AUTO || composite == GIMP_LAYER_COMPOSITE_UNION) &&
         gimp_layer_get_opacity(layer) == 100 && gimp_layer_get_mask(layer) == kNone &&
         target.source.has_hard_alpha();
}

Insertion::Insertion(const Target& target) : target_(target) {
  gimp_progress_end();
  require_present(target.image, target.layer);
  parent_ = as_layer(gimp_item_get_parent(as_item(target.layer)));
  position_ = gimp_image_get_item_position(target.image, as_item(target.layer));
  undo_.emplace(target.image);
}

Insertion::~Insertion() {
  while (!added_.empty()) added_.pop_back();
}

LayerRef Insertion::add(PendingLayer layer) { return add_to(parent_, position_, std::move(layer)); }

LayerRef Insertion::add_group(const std::string& name) {
  PendingLayer group(new_group(target_.image));
  require(gimp_item_set_name(as_item(group.get()), name.c_str()));
  return add(std::move(group));
}

LayerRef Insertion::add_to(LayerRef group, int position, PendingLayer layer) {
  layer.insert(target_.image, group, position);
  return added_.emplace_back(std::move(layer)).get();
}

void Insertion::stand_in(LayerRef layer, bool keeps_source) {
  const LayerRef source = target_.layer;
  const GimpLayerMode mode = gimp_layer_get_mode(source);
  if (keeps_source && mode == GIMP_LAYER_MODE_NORMAL) {
    // In any other space, lying over the source would round its values.
    set_native_mode(layer, mode, target_.source.encoding().curve());
  } else if (mode != GIMP_LAYER_MODE_PASS_THROUGH) {
    // Passing through, the texture would act on what lies below the group.
    require(gimp_layer_set_mode(layer, mode));
    // These fail for modes that have no such choice, so only a difference is set.
    const auto copy = [&](auto get, auto set) {
      if (get(source) != get(layer)) require(set(layer, get(source)));
    };
    copy(gimp_layer_get_blend_space, gimp_layer_set_blend_space);
    copy(gimp_layer_get_composite_space, gimp_layer_set_composite_space);
    copy(gimp_layer_get_composite_mode, gimp_layer_set_composite_mode);
  }
  require(gimp_layer_set_opacity(layer, gimp_layer_get_opacity(source)));
  copy_mask(source, layer);
  hides_source_ = !keeps_source;
}

void Insertion::finish(LayerRef selected) {
  if (hides_source_) set_visible(target_.layer, false);
  select_layer(target_.image, selected);
  for (PendingLayer& layer : added_) layer.release();
}

}  // namespace strata::host
