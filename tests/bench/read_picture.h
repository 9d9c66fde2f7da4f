#pragma once

#include <tiffio.h>

#include <memory>
#include <stdexcept>
#include <vector>

#include "tools/lab/image_file.h"
#include "tools/lab/patterns.h"

namespace strata {

// PNG, JPEG or TIFF.
inline Image read_picture(const std::filesystem::path& path) {
  if (path.extension() != ".tif") return lab::read_image(path);
  const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(TIFFOpen(path.string().c_str(), "r"),
                                                    TIFFClose);
  uint32_t width = 0, height = 0;
  if (tiff) {
    TIFFGetField(tiff.get(), TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(tiff.get(), TIFFTAG_IMAGELENGTH, &height);
  }
  std::vector<uint32_t> pixels(size_t{width} * height);
  if (!tiff ||
      TIFFReadRGBAImageOriented(tiff.get(), width, height, pixels.data(), ORIENTATION_TOPLEFT) == 0)
    throw std::runtime_error("cannot read " + path.string());
  return lab::draw(width, height, 3, [&](int x, int y, int c) {
    return (pixels[y * width + x] >> 8 * c & 255) / 255.0F;
  });
}

}  // namespace strata
