#include "plugins/host/document/pending_layer.h"

#include <utility>

#include "plugins/host/support.h"

namespace strata::host {

PendingLayer::PendingLayer(LayerRef layer) : layer_(layer) { require(layer != kNone); }

PendingLayer::PendingLayer(PendingLayer&& other) noexcept
    : layer_(other.release()), image_(other.image_) {}

PendingLayer::~PendingLayer() {
  if (layer_ == kNone) return;
  if (image_ == kNone) {
    gimp_item_delete(as_item(layer_));
  } else {
    gimp_image_remove_layer(image_, layer_);
  }
}

void PendingLayer::insert(ImageRef image, LayerRef parent, int position) {
  require(gimp_image_insert_layer(image, layer_, parent, position));
  image_ = image;
}

LayerRef PendingLayer::release() { return std::exchange(layer_, kNone); }

void set_native_mode(LayerRef layer, GimpLayerMode mode, Curve curve) {
  const GimpLayerColorSpace space = curve == Curve::kLinear ? GIMP_LAYER_COLOR_SPACE_RGB_LINEAR
                                    : curve == Curve::kProfile
                                        ? kProfileCurveSpace
                                        : GIMP_LAYER_COLOR_SPACE_RGB_PERCEPTUAL;
  // The mode resets both spaces, so it comes first.
  require(gimp_layer_set_mode(layer, mode));
  if (mode != GIMP_LAYER_MODE_NORMAL) require(gimp_layer_set_blend_space(layer, space));
  require(gimp_layer_set_composite_space(layer, space));
}

}  // namespace strata::host
