// What a filter is applied to.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "plugins/host/document/source_layers.h"
#include "plugins/pixels/source.h"

namespace strata::host {

struct Target {
  ImageRef image;
  LayerRef selected;
  SourceLayers layers;
  // Where the source lies in the image. Live filters can make it larger than the layer.
  Rect extent;
  Source source;
  // Whether the source is left unread, and GIMP's own copy of the top layer has its pixels.
  bool copies_layer = false;
};

// The one drawable, if a filter can be applied to it. GIMP checks none of this for a script.
LayerRef checked_layer(ImageRef image, std::span<const DrawableRef> drawables);

// One layer by itself, with its live filters.
Source read_alone(LayerRef layer);

// Neither the dialog nor the progress bar keeps the user from working on. Throws Cancelled if the
// image has been closed, and an Error if the layer has been deleted.
void require_present(ImageRef image, LayerRef layer);
void require_present(const Target& target);

struct Reading {
  Selecting selecting = Selecting::kLimits;
  bool merged = false;
  // Otherwise a source of which little is selected may be left to be read on demand.
  bool whole = false;
};

// Reads what the user sees of a checked layer, and the selection. Throws an Error if a filter
// cannot be applied to that.
Target read_target(ImageRef image, LayerRef layer, const Reading& reading);

// For a dialog, which reads the whole source again when Sample merged is switched.
using ReadTarget = std::function<std::shared_ptr<const Target>(bool merged)>;

}  // namespace strata::host
