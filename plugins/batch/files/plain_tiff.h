// The one kind of file that stands in for all that GIMP would misread.
#pragma once

#include <filesystem>

#include "plugins/batch/files/metadata.h"
#include "plugins/batch/files/raster.h"

namespace strata::batch {

// Writes grey or RGB, uncompressed and turned upright. Throws an Error.
void write_plain_tiff(const Raster& raster, Metadata metadata, const std::filesystem::path& file);

}  // namespace strata::batch
