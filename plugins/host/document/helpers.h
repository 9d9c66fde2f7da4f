// The layers that help to retouch a split, and change nothing until they are used.
#pragma once

#include "plugins/host/document/pending_layer.h"

namespace strata::host {

// Inserts an empty Paint layer above the structure, and on top a hidden group that takes the
// structure off again and stretches what is left. Returns those two.
std::vector<PendingLayer> insert_helpers(ImageRef image, LayerRef group, LayerRef structure,
                                         Curve curve);

}  // namespace strata::host
