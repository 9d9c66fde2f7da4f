// Questions about a layer's place among the others, and about how it blends with them.
#pragma once

#include <optional>
#include <vector>

#include "plugins/host/gimp.h"

namespace strata::host {

inline LayerRef parent_of(LayerRef layer) { return as_layer(gimp_item_get_parent(as_item(layer))); }
inline bool is_group(LayerRef layer) { return gimp_item_is_group(as_item(layer)); }
inline bool is_visible(LayerRef layer) { return gimp_item_get_visible(as_item(layer)); }
inline bool passes_through(LayerRef layer) {
  return gimp_layer_get_mode(layer) == GIMP_LAYER_MODE_PASS_THROUGH;
}

// A layer that was deleted lives on in the undo history, and still names its image.
bool is_part_of(ImageRef image, LayerRef layer);
// In its own group, the topmost first.
std::vector<LayerRef> layers_below(LayerRef layer);

// By its own lock, or by that of a group around it.
bool has_locked_pixels(LayerRef layer);
bool has_locked_alpha(LayerRef layer);

// On it, or on a layer in it.
bool holds_live_filters(LayerRef layer);

// By its opacity or by a mask.
bool is_faded(LayerRef layer);
// The space in which it is laid over what is below, if that is all that it does. A pass-through
// group does so if its layers all do, in one space.
std::optional<GimpLayerColorSpace> normal_space(LayerRef layer);
// Whether what is below shows only where its pixels are transparent.
inline bool is_solid(LayerRef layer) { return !is_faded(layer) && normal_space(layer); }

}  // namespace strata::host
