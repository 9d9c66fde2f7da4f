// Which layers make the picture that the user means by selecting one.
#pragma once

#include <string>
#include <vector>

#include "plugins/host/gimp.h"

namespace strata::host {

struct SourceLayers {
  // The result goes directly above it. Only this one may be hidden.
  LayerRef top;
  // It, and the layers down to its source. They give the picture its extent.
  std::vector<LayerRef> own;
  // Whether they depend on all that is below them, which is then read too.
  bool with_backdrop = false;
  // They are all that the image shows. The picture is then the canvas, and the result goes on top.
  bool merged = false;

  // One layer is read as it is before its mask, opacity and mode. Several are read as they show.
  bool alone() const { return own.size() == 1 && !with_backdrop; }
  // The topmost first.
  std::vector<LayerRef> all() const;
  // What a result is named after.
  std::string name() const;
};

inline SourceLayers by_itself(LayerRef layer) { return {layer, {layer}}; }

// One of our results goes with the source that shows through it, and a pass-through group with
// what its layers act on.
SourceLayers source_layers(LayerRef selected);
// Throws an Error if nothing shows.
SourceLayers merged_layers(ImageRef image);

}  // namespace strata::host
