// The layer that a filter is applied to.
#pragma once

#include <span>

#include "plugins/host/gimp.h"
#include "plugins/pixels/source.h"

namespace strata::host {

struct Target {
  ImageRef image;
  LayerRef layer;
  // Where the source lies in the image. Live filters can make it larger than the layer.
  Rect extent;
  Source source;
};

// The one drawable, if a filter can be applied to it. GIMP checks none of this for a script.
LayerRef checked_layer(ImageRef image, std::span<const DrawableRef> drawables);

// The pixels as the user sees them, before the mask, opacity and mode, and where they lie.
Pixels read_as_seen(ImageRef image, LayerRef layer, Rect& extent);

// Neither the dialog nor the progress bar keeps the user from working on. Throws Cancelled if the
// image has been closed, and an Error if the layer has been deleted.
void require_present(ImageRef image, LayerRef layer);

// Reads what the user sees of the one drawable, and the selection. Throws an Error if a filter
// cannot be applied to it. Unless the `whole` is wanted, a layer of which little is selected may be
// left to be read on demand.
Target read_target(ImageRef image, std::span<const DrawableRef> drawables, Selecting selecting,
                   bool whole);

}  // namespace strata::host
