// The layers that help to retouch a split, and change nothing until they are used.
#pragma once

#include <array>

#include "plugins/host/document/insertion.h"

namespace strata::host {

// Inserts an empty Paint layer above the structure, and on top a hidden group that takes the
// structure off again and stretches what is left. Returns those two.
std::array<LayerRef, 2> insert_helpers(Insertion& insertion, LayerRef group, LayerRef structure,
                                       Curve curve);

}  // namespace strata::host
