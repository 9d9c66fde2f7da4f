#include "plugins/host/document/insertion.h"

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/host/document/layer_tree.h"

namespace strata::host {

bool can_lie_over(const Target& target) {
  return !target.layers.alone() || is_solid(target.layers.top);
}

Placement placement_for(const Target& target, const Rect& rect) {
  return can_lie_over(target) && target.source.alpha_in(rect) != Alpha::kSoft ? Placement::kOver
                                                                              : Placement::kInstead;
}

Insertion::Insertion(const Target& target, Placement placement)
    : target_(target), placement_(placement) {
  gimp_progress_end();
  require_present(target);
  const LayerRef top = target.layers.top;
  parent_ = parent_of(top);
  position_ = target.layers.merged ? 0 : gimp_image_get_item_position(target.image, as_item(top));
  if (placement == Placement::kInstead && is_visible(top)) to_hide_ = target.layers.all();
  // The result can stand in for a layer outside its group only if that lets all of it out.
  for (LayerRef group = parent_; !to_hide_.empty() && group != parent_of(to_hide_.back());
       group = parent_of(group)) {
    if (is_visible(group) && !is_faded(group)) continue;
    throw Error(format(tr("The group \"%s\" blends this layer with partly transparent ones "
                          "outside it, so the picture would change. Select that group instead."),
                       name_of(group).c_str()));
  }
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

void Insertion::settle(LayerRef result, ResultKind kind) {
  const SourceLayers& layers = target_.layers;
  set_kind(result, kind);
  if (!is_visible(layers.top)) set_visible(result, false);
  if (placement_ == Placement::kInstead) return stand_in(result);
  tie_to_source(result, layers.with_backdrop ? kNone : layers.own.back());
  // In any other space, lying over the source would round its values.
  if (kind == ResultKind::kPicture)
    set_native_mode(result, GIMP_LAYER_MODE_NORMAL, target_.source.encoding().curve());
}

void Insertion::stand_in(LayerRef result) const {
  const SourceLayers& layers = target_.layers;
  const LayerRef source = layers.own.back();
  if (!layers.alone() || passes_through(source)) {
    // Passing through, a texture would act on what lies below its group.
    reset_mode(result);
    if (const auto space = normal_space(source); space && !layers.with_backdrop)
      require(gimp_layer_set_composite_space(result, *space));
    if (!layers.alone()) return;
  } else {
    require(gimp_layer_set_mode(result, gimp_layer_get_mode(source)));
    // These fail for modes that have no such choice, so only a difference is set.
    const auto copy = [&](auto get, auto set) {
      if (get(source) != get(result)) require(set(result, get(source)));
    };
    copy(gimp_layer_get_blend_space, gimp_layer_set_blend_space);
    copy(gimp_layer_get_composite_space, gimp_layer_set_composite_space);
    copy(gimp_layer_get_composite_mode, gimp_layer_set_composite_mode);
  }
  require(gimp_layer_set_opacity(result, gimp_layer_get_opacity(source)));
  copy_mask(source, result);
  // The Moves then work on it, if the source was a layer of a split.
  if (!is_group(source) && !is_group(result)) set_role(result, role_of(source));
}

void Insertion::finish(LayerRef selected) {
  for (const LayerRef layer : to_hide_) set_visible(layer, false);
  select_layer(target_.image, selected);
  for (PendingLayer& layer : added_) layer.release();
}

}  // namespace strata::host
