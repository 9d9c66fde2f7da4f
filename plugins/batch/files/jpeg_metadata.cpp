#include "plugins/batch/files/jpeg_metadata.h"

#include <tiff.h>

#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <sstream>
#include <string_view>

#include "plugins/batch/files/directories.h"

// This needs <cstdio>.
#include <jpeglib.h>

namespace strata::batch {
namespace {

// What follows `name` in each marker of this kind that begins with it.
std::vector<std::string> segments(const jpeg_decompress_struct& jpeg, int kind,
                                  std::string_view name) {
  std::vector<std::string> found;
  for (jpeg_saved_marker_ptr one = jpeg.marker_list; one != nullptr; one = one->next) {
    const std::string_view data(reinterpret_cast<const char*>(one->data), one->data_length);
    if (one->marker == kind && data.starts_with(name) && data.size() > name.size())
      found.emplace_back(data.substr(name.size()));
  }
  return found;
}

}  // namespace

Metadata metadata_of(jpeg_decompress_struct& jpeg) {
  using namespace std::string_view_literals;
  Metadata metadata;
  if (const auto exif = segments(jpeg, JPEG_APP0 + 1, "Exif\0\0"sv); !exif.empty()) {
    const Directories directories(std::make_unique<std::istringstream>(exif[0]));
    if (const auto first = directories.first()) directories.add_metadata(*first, metadata);
  }
  const auto add = [&](int tag, int type, const std::vector<std::string>& parts) {
    const std::string whole = std::accumulate(parts.begin(), parts.end(), std::string());
    if (!whole.empty()) metadata.main[tag] = {type, type == TIFF_ASCII ? whole + '\0' : whole};
  };
  JOCTET* profile = nullptr;
  if (unsigned size = 0; jpeg_read_icc_profile(&jpeg, &profile, &size)) {
    add(TIFFTAG_ICCPROFILE, TIFF_UNDEFINED, {std::string(profile, profile + size)});
    std::free(profile);
  }
  add(TIFFTAG_XMLPACKET, TIFF_BYTE,
      segments(jpeg, JPEG_APP0 + 1, "http://ns.adobe.com/xap/1.0/\0"sv));
  add(TIFFTAG_PHOTOSHOP, TIFF_BYTE, segments(jpeg, JPEG_APP0 + 13, "Photoshop 3.0\0"sv));
  if (!metadata.main.contains(TIFFTAG_IMAGEDESCRIPTION))
    add(TIFFTAG_IMAGEDESCRIPTION, TIFF_ASCII, segments(jpeg, JPEG_COM, ""));

  if (jpeg.saw_JFIF_marker && jpeg.density_unit != 0) {
    metadata.main[TIFFTAG_XRESOLUTION] = metadata.tag_of(TIFF_RATIONAL, {jpeg.X_density, 1});
    metadata.main[TIFFTAG_YRESOLUTION] = metadata.tag_of(TIFF_RATIONAL, {jpeg.Y_density, 1});
    // TIFF counts the same units from 1.
    metadata.main[TIFFTAG_RESOLUTIONUNIT] = metadata.tag_of(TIFF_SHORT, {jpeg.density_unit + 1U});
  }
  return metadata;
}

}  // namespace strata::batch
