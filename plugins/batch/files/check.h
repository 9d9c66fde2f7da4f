// Reads a file through before GIMP gets it, since GIMP loads what it can of a damaged one and calls
// that a success.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace strata::batch {

enum class Content { kPng, kJpeg, kTiff, kOther };

// By the first bytes. Throws an Error if the file cannot be read.
Content content_of(const std::filesystem::path& file);

struct Loadable {
  std::filesystem::path path;
  int64_t pixels = 0;  // 0 for a format that only GIMP decodes.
  std::string note;
};

// These give the file itself, or a copy in `folder` if GIMP would refuse or misread that. They
// throw an Error for a file that is damaged, is an animation, or is past the size limit, and see
// the last from the header.
Loadable prepare_png(const std::filesystem::path& file, const std::filesystem::path& folder);
Loadable prepare_jpeg(const std::filesystem::path& file, const std::filesystem::path& folder);

// These throw such an Error too, and also for a file that is merely odd.
void require_whole_png(const std::filesystem::path& file);
void require_whole_jpeg(const std::filesystem::path& file);

// Throws an Error for a BMP, HDR, PCX, TGA or WebP file that ends before its pixels do.
void require_length(const std::filesystem::path& file);

// Throws an Error if there are too many, and returns their number.
int64_t checked_pixels(int64_t width, int64_t height);

// GIMP names the layer after the file.
std::filesystem::path copy_of(const std::filesystem::path& file,
                              const std::filesystem::path& folder, const char* extension);

}  // namespace strata::batch
