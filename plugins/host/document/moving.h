// Move to Structure and Move to Texture.
#pragma once

#include <span>
#include <vector>

#include "plugins/host/gimp.h"

namespace strata::host {

// Each acts on the split that the one drawable belongs to, or on the image's only one. It is one
// undo step, and returns the layers that it changed. Throws an Error that says what is missing.

// From the selected texture layer, or else from all.
std::vector<LayerRef> move_to_structure(ImageRef image, std::span<const DrawableRef> drawables);
// To the selected texture layer, or else to the coarsest. The structure is repaired behind it.
std::vector<LayerRef> move_to_texture(ImageRef image, std::span<const DrawableRef> drawables);

}  // namespace strata::host
