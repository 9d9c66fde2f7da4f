// Puts a filter's result into the image.
#pragma once

#include <optional>
#include <vector>

#include "common/description/filter.h"
#include "plugins/host/document/masks.h"
#include "plugins/host/document/pending_layer.h"
#include "plugins/host/document/target.h"

namespace strata::host {

// Layers that have their pixels but are not yet in the image. Cancel kills a plug-in outright, so
// nothing is inserted until all is computed.
class NewLayers {
 public:
  // The target and the result outlive it.
  NewLayers(const Target& target, const Settings& settings, const Result& result,
            const Context& context);

  // One undo step. Returns the group, if there is one, the layers of layer_ids(), and the helpers.
  std::vector<LayerRef> insert();

 private:
  // Notes what goes into a layer mask. Returns the source with the rest as its selection, if that
  // is not its own.
  std::optional<Source> divide_masks(const Settings& settings, const Result& result);
  PendingLayer make_layer(const std::string& name, bool alpha) const;
  // It shares the source's tiles until they are written.
  PendingLayer copy_source(const std::string& name) const;
  void stand_in_for_source(LayerRef layer) const;

  const Target& target_;
  ImageRef image_;  // The target's, or a new one for the coloured maps of a grey image.
  Writes writes_;
  bool grouped_;
  bool helped_;
  bool keeps_source_;  // Visible.
  Rect masked_;
  MaskStrips mask_;  // Empty for no mask of its own.
  std::vector<PendingLayer>
      stack_;  // Structure and textures, the adjusted layer, or the added texture.
  std::vector<PendingLayer> maps_;
};

}  // namespace strata::host
