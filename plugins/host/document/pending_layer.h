#pragma once

#include "plugins/host/gimp.h"
#include "plugins/pixels/encoding.h"

namespace strata::host {

// Takes a layer out again, or deletes it, unless it was released.
class PendingLayer {
 public:
  explicit PendingLayer(LayerRef layer);
  PendingLayer(PendingLayer&& other) noexcept;
  ~PendingLayer();

  LayerRef get() const { return layer_; }
  void insert(ImageRef image, LayerRef parent, int position);
  LayerRef release();

 private:
  LayerRef layer_;
  ImageRef image_ = kNone;
};

// Gives a layer a mode that works on the stored values themselves. That is the one arrangement in
// which a texture value t in Linear light adds exactly 2t − 1 to those below.
void set_native_mode(LayerRef layer, GimpLayerMode mode, Curve curve);

}  // namespace strata::host
