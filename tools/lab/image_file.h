#pragma once

#include <filesystem>

#include "common/image/plane.h"

namespace strata::lab {

// A PNG or JPEG file's values as they are stored, from 0 to 1, with alpha as the last channel if
// that is asked for and there. Throws an Error.
Image read_image(const std::filesystem::path& path, bool with_alpha = false);

// The image as it comes back from a JPEG file of this quality, with its colour at half size.
Image through_jpeg(const Image& image, int quality);

// An 8-bit PNG.
void write_image(const Image& image, const std::filesystem::path& path);

}  // namespace strata::lab
