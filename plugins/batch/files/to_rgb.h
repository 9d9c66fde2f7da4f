// CMYK and Lab pixels, which GIMP would take for RGB, wash out or reduce to 8 bits.
#pragma once

#include <string>

#include "plugins/batch/files/metadata.h"
#include "plugins/batch/files/raster.h"

namespace strata::batch {

enum class ColourModel {
  kCmyk,    // 0 is no ink.
  kCieLab,  // a and b are signed.
  kIccLab,
};

// Makes samples of 8 or 16 bits sRGB of the same depth, and takes their profile out of the
// metadata. Returns a note for the user.
std::string convert_to_rgb(ColourModel model, Raster& raster, Metadata& metadata);

}  // namespace strata::batch
