// Whole pages and photos, with and without a pattern, for the networks of Remove Pattern.
#pragma once

#include "tools/train/print/artwork.h"
#include "tools/train/print/scanner.h"

namespace strata::train {

Scan make_scan(const Artwork& artwork, int side, bool with_pattern, lab::Random& random);

}  // namespace strata::train
