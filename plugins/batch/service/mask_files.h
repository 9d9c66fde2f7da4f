// Masks as files, whose codes are the mask's values whatever their profile says.
#pragma once

#include <filesystem>
#include <vector>

#include "plugins/host/document/masks.h"

namespace strata::batch {

// Their sum. Each is white on black, paint on black, white or transparency, or the numbers of
// labels. Throws an Error if one selects nothing.
Plane load_masks(const std::vector<std::filesystem::path>& files);
// Throws an Error if the sizes differ.
void select_mask(host::ImageRef image, const Plane& mask);

// With 8 bits if `image` has no more.
void export_mask(host::ImageRef image, const Plane& mask, int quality,
                 const std::filesystem::path& path);

}  // namespace strata::batch
