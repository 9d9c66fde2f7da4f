#include "plugins/host/document/overlay_layers.h"

#include <optional>

#include "common/base/text.h"
#include "plugins/host/document/masks.h"
#include "plugins/host/support.h"
#include "plugins/pixels/overlays.h"

namespace strata::host {

OverlayLayers::OverlayLayers(const Target& target, const Settings& settings, const Result& result,
                             const Context& context)
    : target_(target), masked_(settings.filter().writes == Writes::kRetouch) {
  const std::vector<Part> parts = settings.filter().textures(settings);
  const int rows = static_cast<int>(gimp_tile_height());
  for (int i = 0; i < std::ssize(parts); ++i) {
    const LayerRef layer =
        stack_.emplace_back(new_layer(target.image, parts[i].label, target.extent, true)).get();
    if (masked_) {
      set_native_mode(layer, parts[i].adds ? GIMP_LAYER_MODE_GRAIN_MERGE : GIMP_LAYER_MODE_NORMAL,
                      target.source.encoding().curve());
    }
    const Ref<GeglBuffer> buffer = buffer_of(as_drawable(layer));
    std::optional<MaskWriter> mask;
    if (masked_) mask.emplace(add_black_mask(layer));
    for (const Patch& patch : *result.overlays[i]) {
      for (int top = patch.rect.y / rows * rows; top < patch.rect.bottom(); top += rows) {
        const Rect stripe =
            Rect{patch.rect.x, top, patch.rect.width, rows}.intersection(patch.rect);
        const Overlay overlay(target.source, *result.overlays[i], parts[i].adds, stripe);
        write_buffer(overlay.pixels(masked_), buffer.get());
        if (mask) mask->write(overlay.share(), stripe);
      }
    }
    context.checkpoint((i + 1.0) / static_cast<double>(parts.size()));
  }
}

std::vector<LayerRef> OverlayLayers::insert() {
  const ImageRef image = target_.image;
  LayerRef parent = as_layer(gimp_item_get_parent(as_item(target_.layer)));
  int position = gimp_image_get_item_position(image, as_item(target_.layer));

  const UndoGroup undo(image);
  // Declared after `undo`, so that a failure takes the layers out within the same step.
  std::vector<PendingLayer> group;
  std::vector<PendingLayer> stack = std::move(stack_);
  if (masked_) {
    const LayerRef made = group.emplace_back(new_group(image)).get();
    gimp_item_set_name(as_item(made),
                       format(tr("%s (retouch)"), name_of(target_.layer).c_str()).c_str());
    // What adds must reach the source below the group.
    require(gimp_layer_set_mode(made, GIMP_LAYER_MODE_PASS_THROUGH));
    group[0].insert(image, parent, position);
    parent = made;
    position = 0;
  }
  for (PendingLayer& layer : stack) layer.insert(image, parent, position);
  select_layer(image, stack[0].get());

  std::vector<LayerRef> layers;
  for (auto* list : {&group, &stack}) release_into(*list, layers);
  return layers;
}

}  // namespace strata::host
