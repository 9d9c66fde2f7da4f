#include "plugins/host/document/reading.h"

#include <algorithm>
#include <utility>

#include "common/base/memory.h"
#include "plugins/host/document/layer_tree.h"
#include "plugins/host/document/masks.h"
#include "plugins/pixels/alpha.h"

namespace strata::host {
namespace {

// The layer at the same place in a duplicate of its image.
LayerRef counterpart(ImageRef copy, LayerRef original) {
  const ItemRef item = as_item(original);
  const LayerRef parent = parent_of(original);
  return layers_of(copy, parent == kNone ? parent : counterpart(copy, parent))
      .at(gimp_image_get_item_position(gimp_item_get_image(item), item));
}

// GIMP 3 drops a group's mask from a duplicate if a live filter changes the group's size meanwhile.
void restore_masks(ImageRef image, LayerRef group, ImageRef copy) {
  for (const LayerRef layer : layers_of(image, group)) {
    if (!is_group(layer)) continue;
    restore_masks(image, layer, copy);
    const LayerRef copied = counterpart(copy, layer);
    if (gimp_layer_get_mask(copied) == kNone) copy_mask(layer, copied);
  }
}

// Turns off its mask, opacity and mode.
void lay_bare(LayerRef layer) {
  if (gimp_layer_get_mask(layer) != kNone)
    require(gimp_layer_set_apply_mask(layer, FALSE) && gimp_layer_set_show_mask(layer, FALSE));
  require(gimp_layer_set_opacity(layer, 100));
  if (!passes_through(layer)) reset_mode(layer);
}

// Hides all in `group` but the `wanted` layers, and lets the groups around those do nothing to
// them. Returns what is left.
std::vector<LayerRef> single_out(ImageRef copy, LayerRef group,
                                 const std::vector<LayerRef>& wanted) {
  std::vector<LayerRef> left;
  for (const LayerRef layer : layers_of(copy, group)) {
    const bool is_wanted = std::ranges::count(wanted, layer) > 0;
    const bool holds_some = !is_wanted && std::ranges::any_of(wanted, [layer](LayerRef one) {
      while (one != kNone && one != layer) one = parent_of(one);
      return one == layer;
    });
    if (holds_some) {
      single_out(copy, layer, wanted);
      lay_bare(layer);
      hide_live_filters(layer);
    }
    if (is_wanted || holds_some) left.push_back(layer);
    if (is_visible(layer) != (is_wanted || holds_some)) set_visible(layer, is_wanted || holds_some);
  }
  return left;
}

}  // namespace

LayerReader::LayerReader(ImageRef image, const SourceLayers& layers)
    : with_backdrop_(layers.with_backdrop) {
  for (const LayerRef layer : layers.own) extent_ = extent_.joined(extent_of(as_drawable(layer)));
  if (layers.merged) extent_ = canvas_of(image);
  require_size(extent_.width, extent_.height);
  const bool live = std::ranges::any_of(layers.all(), holds_live_filters);
  widest_ = live || with_backdrop_ ? extent_.joined(canvas_of(image)) : extent_;
  const DrawableRef drawable =
      as_drawable(layers.alone() && !live ? layers.top : composite_in_copy(image, layers, live));
  buffer_extent_ = extent_of(drawable);
  buffer_ = buffer_of(drawable);
  format_ = readable_format(drawable);
}

LayerRef LayerReader::composite_in_copy(ImageRef image, const SourceLayers& layers, bool live) {
  // GIMP 3 crops a live filter to the selection that there is while it copies or moves its layer.
  // A second copy, from one with no selection, has the filter whole again.
  if (live && selection_bounds(image))
    require(gimp_selection_none(unselected_.emplace(gimp_image_duplicate(image)).get()));
  const ImageRef copy =
      copy_.emplace(gimp_image_duplicate(unselected_ ? unselected_->get() : image)).get();
  if (live) restore_masks(image, kNone, copy);
  std::vector<LayerRef> wanted = layers.all();
  for (LayerRef& layer : wanted) layer = counterpart(copy, layer);
  if (layers.alone()) lay_bare(wanted[0]);
  const std::vector<LayerRef> outermost = single_out(copy, kNone, wanted);

  const LayerRef group = new_group(copy);
  require(gimp_image_insert_layer(copy, group, kNone, 0));
  for (int i = 0; i < std::ssize(outermost); ++i)
    require(gimp_image_reorder_item(copy, as_item(outermost[i]), as_item(group), i));
  if (!holds_live_filters(group)) return group;
  // A filter that draws outside a group makes its buffer larger than it, and GIMP then kills the
  // plug-in that reads it.
  require(gimp_image_insert_layer(copy, new_layer(copy, "", widest_, true), kNone, 1));
  const LayerRef drawn = gimp_image_merge_down(copy, group, GIMP_CLIP_TO_BOTTOM_LAYER);
  require(drawn != kNone);
  return drawn;
}

void LayerReader::read_into(const Rect& rect, Pixels& pixels) const {
  const Rect corner = extent_.within(buffer_extent_);
  read_buffer_into(buffer_.get(), rect, pixels, corner.x, corner.y);
}

Pixels LayerReader::read_extent() const {
  require_size(extent_.width, extent_.height);
  require_memory(extent_.area() * babl_format_get_bytes_per_pixel(format_));
  Pixels pixels(extent_.within(extent_), format_);
  read_into(pixels.rect(), pixels);
  return Encoding(format_).needs_alpha() ? with_alpha(std::move(pixels), true) : std::move(pixels);
}

Pixels LayerReader::read_all() {
  if (keeps_to_extent()) return read_extent();
  if (with_backdrop_) {
    if (Pixels own = read_extent(); alpha_in(own, own.rect()) != Alpha::kSoft) return own;
  }
  const Rect least = std::exchange(extent_, widest_);
  const Pixels wide = read_extent();
  extent_ = least.joined(visible_part(wide).moved(widest_.x, widest_.y));
  return cut_out(wide, extent_.within(widest_));
}

}  // namespace strata::host
