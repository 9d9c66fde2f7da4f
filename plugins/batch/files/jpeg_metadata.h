#pragma once

#include "plugins/batch/files/metadata.h"

struct jpeg_decompress_struct;

namespace strata::batch {

// The resolution, and what the saved markers hold, as a TIFF file would have them.
Metadata metadata_of(jpeg_decompress_struct& jpeg);

}  // namespace strata::batch
