#pragma once

#include <filesystem>

#include "common/image/plane.h"

namespace strata::lab {

// A PNG or JPEG file's values as they are stored, from 0 to 1, without alpha. Throws an Error.
Image read_image(const std::filesystem::path& path);

// An 8-bit PNG.
void write_image(const Image& image, const std::filesystem::path& path);

}  // namespace strata::lab
