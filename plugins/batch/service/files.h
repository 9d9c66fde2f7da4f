// GIMP's loaders and exporters. files2.cpp and files3.cpp each implement this for one API. All of
// it throws an Error with GIMP's message.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plugins/batch/formats.h"
#include "plugins/host/gimp.h"

namespace strata::batch {

// On photos, higher levels take several times as long and save little.
inline constexpr int kPngCompression = 3;
// From this quality on, a JPEG file keeps the colours of every pixel, and not of every other.
inline constexpr int kFullColourQuality = 90;
// A WebP file of this quality is lossless.
inline constexpr int kBestQuality = 100;

// Upright.
host::ImageRef load_image(const std::filesystem::path& path);
// The names of what its loader has attached to it.
std::vector<std::string> parasites_of(host::ImageRef image);
void save_xcf(host::ImageRef image, const std::filesystem::path& path);
// With the profile, the resolution and the metadata, and never with the input's thumbnail.
void export_image(host::ImageRef image, host::LayerRef only_layer, Format format, int quality,
                  const std::filesystem::path& path);

}  // namespace strata::batch
