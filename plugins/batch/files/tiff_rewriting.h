// From any page that libtiff can decode to one that GIMP reads rightly.
#pragma once

#include <filesystem>
#include <string>

#include "plugins/batch/files/tiff.h"

namespace strata::batch {

// Returns notes for the user. Throws an Error for inks, numbers or a compression that it does not
// know.
std::string rewrite_page(const Tiff& page, const std::filesystem::path& destination);

}  // namespace strata::batch
