// Changes the pixels of a layer that is in the image.
#pragma once

#include <span>

#include "plugins/host/gimp.h"
#include "plugins/pixels/encoding.h"

namespace strata::host {

// They lie in the selection's bounds, and are measured from the layer's corner. It is undone with
// the step that it is in. The caller has checked the layer's locks.
void rewrite(LayerRef layer, std::span<const Pixels> parts);

}  // namespace strata::host
