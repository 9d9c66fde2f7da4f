#pragma once

#include "plugins/batch/files/raster.h"
#include "plugins/batch/files/tiff_layout.h"

namespace strata::batch {

// Whether read_samples() knows these numbers: whole ones of 1 to 32 bits, and floats.
bool has_known_numbers(const Layout& layout);

// The kept samples, each stretched over the smallest type that holds it.
Raster read_samples(const Tiff& page, const Layout& layout);

}  // namespace strata::batch
