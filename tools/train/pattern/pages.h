// Whole pages and photos, with and without a pattern, for the networks of Remove Pattern.
#pragma once

#include "tools/train/pattern/scanner.h"
#include "tools/train/shared/artwork.h"

namespace strata::train {

Scan make_scan(const Artwork& artwork, int side, bool with_pattern, lab::Random& random);

}  // namespace strata::train
