#include "plugins/host/document/target.h"

#include <algorithm>
#include <iterator>
#include <optional>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "plugins/host/document/masks.h"
#include "plugins/host/support.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {
namespace {

// A layer that was deleted lives on in the undo history, and still names its image.
bool is_part_of(ImageRef image, LayerRef layer) {
  if (!gimp_item_is_valid(as_item(layer)) || gimp_item_get_image(as_item(layer)) != image)
    return false;
  const LayerRef parent = as_layer(gimp_item_get_parent(as_item(layer)));
  return std::ranges::count(layers_of(image, parent), layer) > 0 &&
         (parent == kNone || is_part_of(image, parent));
}

bool shows_live_filters(ImageRef image, LayerRef layer) {
  if (has_live_filters(layer)) return true;
  return gimp_item_is_group(as_item(layer)) &&
         std::ranges::any_of(layers_of(image, layer),
                             [image](LayerRef child) { return shows_live_filters(image, child); });
}

// Merges the live filters that can be merged. Returns the areas where more may show than a plug-in
// can then read.
std::vector<Rect> merge_all_live_filters(ImageRef image, LayerRef layer) {
  std::vector<Rect> unreadable;
  // A group's locks hold for what is in it.
  gimp_item_set_lock_content(as_item(layer), FALSE);
  gimp_item_set_lock_position(as_item(layer), FALSE);
  if (gimp_item_is_group(as_item(layer))) {
    for (const LayerRef child : layers_of(image, layer))
      std::ranges::copy(merge_all_live_filters(image, child), std::back_inserter(unreadable));
    // A group's own filters stay, and may draw anywhere.
    if (has_live_filters(layer)) unreadable.push_back(canvas_of(image));
  } else if (has_live_filters(layer)) {
    const Rect before = extent_of(as_drawable(layer));
    merge_live_filters(layer);
    // When a shadow grows a layer up and to the left, GIMP 3.0 leaves its offsets as they were.
    const Rect after = extent_of(as_drawable(layer));
    if (after != before && after.x == before.x && after.y == before.y)
      unreadable.push_back(after.moved(before.width - after.width, before.height - after.height));
  }
  return unreadable;
}

// The layer at the same place in a duplicate of its image.
LayerRef counterpart(ImageRef copy, LayerRef original) {
  const ItemRef item = as_item(original);
  const LayerRef parent = as_layer(gimp_item_get_parent(item));
  return layers_of(copy, parent == kNone ? parent : counterpart(copy, parent))
      .at(gimp_image_get_item_position(gimp_item_get_image(item), item));
}

// A layer reads as its unfiltered pixels. This gives one, in a copy of the image, that reads as
// `original` looks before its mask, opacity and mode.
LayerRef as_seen(ImageRef copy, LayerRef original) {
  const LayerRef layer = counterpart(copy, original);
  require(gimp_image_reorder_item(copy, as_item(layer), kNone, 0));
  const std::vector<Rect> unreadable = merge_all_live_filters(copy, layer);
  if (unreadable.empty()) return layer;

  // All of it shows in a group around it, which is then drawn onto an empty layer.
  if (gimp_layer_get_mask(layer) != kNone) gimp_layer_remove_mask(layer, GIMP_MASK_DISCARD);
  gimp_layer_set_opacity(layer, 100);
  gimp_layer_set_mode(layer, GIMP_LAYER_MODE_NORMAL);
  set_visible(layer, true);
  const LayerRef wrapper = new_group(copy);
  require(gimp_image_insert_layer(copy, wrapper, kNone, 0));
  require(gimp_image_reorder_item(copy, as_item(layer), as_item(wrapper), 0));
  for (const Rect& area : unreadable)
    require(gimp_image_insert_layer(copy, new_layer(copy, "", area, true), wrapper, 1));
  const LayerRef empty = new_layer(copy, "", extent_of(as_drawable(wrapper)), true);
  require(gimp_image_insert_layer(copy, empty, kNone, 1));
  const LayerRef drawn = gimp_image_merge_down(copy, wrapper, GIMP_EXPAND_AS_NECESSARY);
  require(drawn != kNone);
  return drawn;
}

// The structure then starts as GIMP's own copy of the layer, which must be of no other kind.
bool suits_demand(LayerRef layer, Selecting selecting, const Rect& extent, const Rect& chosen) {
  constexpr int kLeastLayersPerSelection = 4;
  require_size(extent.width, extent.height);
  const Encoding encoding(gimp_drawable_get_format(as_drawable(layer)));
  if (selecting == Selecting::kGivesSample) return false;
  // Dust may lie all over the layer.
  return (selecting == Selecting::kMarksHoles ||
          kLeastLayersPerSelection * chosen.intersection(extent).area() < extent.area()) &&
         is_plain(layer) && (encoding.has_alpha() || !encoding.needs_alpha());
}

}  // namespace

LayerRef checked_layer(ImageRef image, std::span<const DrawableRef> drawables) {
  if (image == kNone || drawables.empty() || drawables[0] == kNone) {
    throw Error(tr("No layer is selected. Select the layer to filter."));
  }
  if (drawables.size() > 1) throw Error(tr("Several layers are selected. Select only one."));
  const ItemRef item = as_item(drawables[0]);
  if (!gimp_item_is_layer(item)) {
    throw Error(tr("A channel or a layer mask is selected. Select a layer instead."));
  }
  if (base_type_of(image) == GIMP_INDEXED) {
    throw Error(tr("The image is indexed. Convert it with Image > Mode > RGB."));
  }
  const LayerRef layer = as_layer(item);
  if (!is_part_of(image, layer)) {
    throw Error(tr("The layer is not part of this image. Insert it into the image first."));
  }
  if (gimp_layer_is_floating_sel(layer)) {
    throw Error(tr("The layer is a floating selection. Anchor it, or make it a new layer."));
  }
  if (gimp_item_is_group(item) && layers_of(image, layer).empty()) {
    throw Error(tr("The layer group is empty. Select a layer with pixels."));
  }
  return layer;
}

Pixels read_as_seen(ImageRef image, LayerRef layer, Rect& extent) {
  std::optional<ScratchImage> copy;
  if (shows_live_filters(image, layer)) {
    layer = as_seen(copy.emplace(gimp_image_duplicate(image)).get(), layer);
  }
  extent = extent_of(as_drawable(layer));
  Pixels pixels = read_pixels(as_drawable(layer));
  if (!Encoding(pixels.format()).needs_alpha()) return pixels;
  return with_alpha(std::move(pixels), true);
}

void require_present(ImageRef image, LayerRef layer) {
  if (!is_open(image)) throw Cancelled();
  if (!is_part_of(image, layer))
    throw Error(tr("The layer has been deleted. Select another, and run the filter again."));
}

Target read_target(ImageRef image, std::span<const DrawableRef> drawables, Selecting selecting,
                   bool whole) {
  const LayerRef layer = checked_layer(image, drawables);
  const Rect chosen = selection_bounds(image).value_or(Rect());
  bool has_selection = !chosen.empty();

  Rect extent = extent_of(as_drawable(layer));
  const bool on_demand = !whole && has_selection && suits_demand(layer, selecting, extent, chosen);
  Pixels pixels = on_demand
                      ? Pixels(extent.within(extent), gimp_drawable_get_format(as_drawable(layer)))
                      : read_as_seen(image, layer, extent);
  const Rect selected = chosen.intersection(extent);
  if (selecting == Selecting::kGivesSample && selected.empty()) has_selection = false;
  if (has_selection && selected.empty()) {
    throw Error(tr("The selection does not touch the layer. Move it, or use Select > None."));
  }
  Source source = has_selection ? Source(std::move(pixels), selected.within(extent),
                                         read_selection(image, selected))
                                : Source(std::move(pixels));
  if (on_demand) {
    source.fetch_on_demand(
        [buffer = std::shared_ptr(buffer_of(as_drawable(layer)))](const Rect& rect, Pixels& to) {
          const std::lock_guard lock(pipe_mutex());
          read_buffer_into(buffer.get(), rect, to);
        });
  }
  double across = 0, down = 0;
  if (gimp_image_get_resolution(image, &across, &down) && across == down)
    source.set_pixels_per_inch(across);
  return {image, layer, extent, std::move(source)};
}

}  // namespace strata::host
