#include "tools/lab/image_file.h"

#include <png.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <memory>
#include <vector>

// It needs <cstdio> first.
#include <jpeglib.h>

#include "common/base/error.h"

namespace strata::lab {
namespace {

// Both libraries end the program on a damaged file, with a message; a tool needs no more.

Image read_png(FILE* file, bool with_alpha) {
  png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr,
                                           [](png_structp, png_const_charp) {});
  png_infop info = png_create_info_struct(png);
  png_init_io(png, file);
  png_read_png(png, info, PNG_TRANSFORM_EXPAND_16 | (with_alpha ? 0 : PNG_TRANSFORM_STRIP_ALPHA),
               nullptr);
  Image image(static_cast<int>(png_get_image_width(png, info)),
              static_cast<int>(png_get_image_height(png, info)), png_get_channels(png, info));
  for (int y = 0; y < image.height(); ++y) {
    const png_byte* bytes = png_get_rows(png, info)[y];
    for (int x = 0; x < image.width(); ++x) {
      for (Plane& plane : image) {
        plane.at(x, y) = static_cast<float>(bytes[0] * 256 + bytes[1]) / 65535;
        bytes += 2;
      }
    }
  }
  png_destroy_read_struct(&png, &info, nullptr);
  return image;
}

Image read_jpeg(const std::function<void(jpeg_decompress_struct*)>& open) {
  jpeg_error_mgr errors{};
  jpeg_decompress_struct jpeg{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_decompress(&jpeg);
  open(&jpeg);
  jpeg_read_header(&jpeg, TRUE);
  jpeg_start_decompress(&jpeg);
  Image image(static_cast<int>(jpeg.output_width), static_cast<int>(jpeg.output_height),
              jpeg.output_components);
  std::vector<JSAMPLE> row(static_cast<size_t>(image.width()) * image.channels());
  for (int y = 0; y < image.height(); ++y) {
    JSAMPLE* bytes = row.data();
    jpeg_read_scanlines(&jpeg, &bytes, 1);
    for (int x = 0; x < image.width(); ++x) {
      for (Plane& plane : image) plane.at(x, y) = static_cast<float>(*bytes++) / 255;
    }
  }
  jpeg_destroy_decompress(&jpeg);
  return image;
}

std::vector<uint8_t> bytes_of(const Image& image) {
  std::vector<uint8_t> bytes;
  bytes.reserve(image.bounds().area() * image.channels());
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      for (const Plane& plane : image) {
        bytes.push_back(std::lrint(std::clamp(plane.at(x, y), 0.0F, 1.0F) * 255));
      }
    }
  }
  return bytes;
}

}  // namespace

Image through_jpeg(const Image& image, int quality) {
  jpeg_error_mgr errors{};
  jpeg_compress_struct jpeg{};
  jpeg.err = jpeg_std_error(&errors);
  jpeg_create_compress(&jpeg);
  unsigned char* file = nullptr;
  unsigned long size = 0;
  jpeg_mem_dest(&jpeg, &file, &size);
  jpeg.image_width = image.width();
  jpeg.image_height = image.height();
  jpeg.input_components = image.channels();
  jpeg.in_color_space = image.channels() == 1 ? JCS_GRAYSCALE : JCS_RGB;
  jpeg_set_defaults(&jpeg);
  jpeg_set_quality(&jpeg, quality, TRUE);
  jpeg_start_compress(&jpeg, TRUE);
  std::vector<uint8_t> bytes = bytes_of(image);
  for (int y = 0; y < image.height(); ++y) {
    JSAMPLE* row = &bytes[static_cast<size_t>(y) * image.width() * image.channels()];
    jpeg_write_scanlines(&jpeg, &row, 1);
  }
  jpeg_finish_compress(&jpeg);
  jpeg_destroy_compress(&jpeg);
  const std::unique_ptr<unsigned char, void (*)(void*)> owner(file, std::free);
  return read_jpeg([&](jpeg_decompress_struct* reader) { jpeg_mem_src(reader, file, size); });
}

Image read_image(const std::filesystem::path& path, bool with_alpha) {
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.string().c_str(), "rb"),
                                                   std::fclose);
  if (!file) throw Error("cannot read " + path.string());
  if (path.extension() == ".png") return read_png(file.get(), with_alpha);
  return read_jpeg([&](jpeg_decompress_struct* reader) { jpeg_stdio_src(reader, file.get()); });
}

void write_image(const Image& image, const std::filesystem::path& path) {
  const std::vector<uint8_t> bytes = bytes_of(image);
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = image.width();
  png.height = image.height();
  png.format = image.channels() == 1 ? PNG_FORMAT_GRAY : PNG_FORMAT_RGB;
  if (png_image_write_to_file(&png, path.string().c_str(), 0, bytes.data(), 0, nullptr) == 0) {
    throw Error("cannot write " + path.string());
  }
}

}  // namespace strata::lab
