// Masks as grey files, whose codes are the mask's values whatever their profile says.
#pragma once

#include <filesystem>

#include "plugins/host/document/masks.h"

namespace strata::batch {

// Throws an Error if it selects nothing.
Plane load_mask(const std::filesystem::path& file);
// Throws an Error if the sizes differ.
void select_mask(host::ImageRef image, const Plane& mask);

// With 8 bits if `image` has no more.
void export_mask(host::ImageRef image, const Plane& mask, int quality,
                 const std::filesystem::path& path);

}  // namespace strata::batch
