// Puts a result's overlays into the image, above a source that stays as it is.
#pragma once

#include <string>

#include "plugins/host/document/pending_layer.h"
#include "plugins/host/document/target.h"

namespace strata::host {

// As NewLayers. Only the tiles that a patch touches are written.
class OverlayLayers {
 public:
  OverlayLayers(const Target& target, const Settings& settings, const Result& result,
                const Context& context);

  // One undo step. Returns the group, if there is one, and then the layers, the lowest first.
  std::vector<LayerRef> insert();

 private:
  const Target& target_;
  bool masked_;  // And in a group.
  std::vector<PendingLayer> stack_;
};

}  // namespace strata::host
