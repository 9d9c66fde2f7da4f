#include "plugins/host/document/rewriting.h"

#include "plugins/host/support.h"

namespace strata::host {

void rewrite(LayerRef layer, std::span<const Pixels> parts) {
  const DrawableRef drawable = as_drawable(layer);
  // A fill with no opacity is only for its undo step. GIMP's own way of writing would blend by the
  // selection, and leave out the channels that are switched off.
  gimp_context_push();
  const bool kept = gimp_context_set_paint_mode(GIMP_LAYER_MODE_NORMAL) &&
                    gimp_context_set_opacity(0) &&
                    gimp_drawable_edit_fill(drawable, GIMP_FILL_WHITE);
  gimp_context_pop();
  require(kept);
  Rect changed;
  {
    const Ref<GeglBuffer> buffer = buffer_of(drawable);
    for (const Pixels& part : parts) {
      write_buffer(part, buffer.get());
      changed = changed.joined(part.rect());
    }
  }
  gimp_drawable_update(drawable, changed.x, changed.y, changed.width, changed.height);
}

}  // namespace strata::host
