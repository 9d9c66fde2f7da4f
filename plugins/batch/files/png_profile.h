#pragma once

#include <png.h>

#include <string>

namespace strata::batch {

// The ICC profile that a PNG file's gamma and primaries amount to. Empty if the file has a profile,
// or if they are about those of sRGB.
std::string implied_profile(png_const_structp png, png_const_infop info);

// The palette in sRGB, if the file is indexed and its colours are linear light. Otherwise empty.
std::string encoded_palette(png_const_structp png, png_infop info);

}  // namespace strata::batch
