// The selection and layer masks, as planes from 0 to 1.
#pragma once

#include <functional>
#include <optional>

#include "plugins/host/gimp.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {

// What it has written reaches GIMP when it ends.
class MaskWriter {
 public:
  explicit MaskWriter(DrawableRef mask);
  void write(const Plane& values, const Rect& rect);

 private:
  Ref<GeglBuffer> buffer_;
  Encoding encoding_;
};

// Gives a strip of a mask.
using MaskStrips = std::function<Plane(const Rect& strip)>;

// Nothing if there is no selection.
std::optional<Rect> selection_bounds(ImageRef image);
// `rect` is in the image.
Plane read_selection(ImageRef image, const Rect& rect);
// In one undo step. The mask is 0 outside `rect`.
void apply_to_selection(ImageRef image, GimpChannelOps operation, const Rect& rect,
                        const MaskStrips& strips);

// Of a layer that has one.
Plane read_layer_mask(LayerRef layer);
// Black, and not yet the layer's. Until it is, no lock of a group around the layer holds for it.
DrawableRef new_mask(LayerRef layer);
// Painting still goes to the layer's own pixels.
void attach_mask(LayerRef layer, DrawableRef mask);
// `rect` is in the layer.
void add_mask(LayerRef layer, const Rect& rect, const MaskStrips& strips);
// If `from` has one.
void copy_mask(LayerRef from, LayerRef to);

}  // namespace strata::host
