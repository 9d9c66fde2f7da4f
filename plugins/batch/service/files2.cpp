#include <vector>

#include "common/base/text.h"
#include "plugins/batch/service/files.h"
#include "plugins/host/gimp2/arguments.h"
#include "plugins/host/support.h"

namespace strata::batch {
namespace {

using namespace host;

GimpParam argument(int value) { return int_argument(GIMP_PDB_INT32, value); }
GimpParam argument(double value) { return {GIMP_PDB_FLOAT, {.d_float = value}}; }
GimpParam argument(const std::string& text) { return string_argument(text.c_str()); }

template <class... Options>
void save_with(const char* procedure, ImageRef image, LayerRef layer, const std::string& name,
               const Options&... options) {
  const std::vector arguments{argument(GIMP_RUN_NONINTERACTIVE),
                              int_argument(GIMP_PDB_IMAGE, image),
                              int_argument(GIMP_PDB_DRAWABLE, layer),
                              argument(name),
                              argument(name),
                              argument(options)...};
  int count = 0;
  GimpParam* values =
      gimp_run_procedure2(procedure, &count, static_cast<int>(arguments.size()), arguments.data());
  const bool succeeded = values[0].data.d_status == GIMP_PDB_SUCCESS;
  gimp_destroy_params(values, count);
  require(succeeded);
}

std::string comment_of(ImageRef image) {
  GimpParasite* parasite = gimp_image_get_parasite(image, "gimp-comment");
  if (parasite == nullptr) return "";
  std::string comment = take(g_strndup(static_cast<const char*>(gimp_parasite_data(parasite)),
                                       gimp_parasite_data_size(parasite)));
  gimp_parasite_free(parasite);
  return comment;
}

}  // namespace

ImageRef load_image(const std::filesystem::path& path) {
  const std::string name = glib_name(path);
  const ImageRef image = gimp_file_load(GIMP_RUN_NONINTERACTIVE, name.c_str(), name.c_str());
  require(image != kNone);
  return image;
}

std::vector<std::string> parasites_of(ImageRef image) {
  int count = 0;
  g_auto(GStrv) names = gimp_image_get_parasite_list(image, &count);
  return {names, names + count};
}

void save_xcf(ImageRef image, const std::filesystem::path& path) {
  save_with("gimp-xcf-save", image, layers_of(image).front(), glib_name(path));
}

void export_image(ImageRef image, LayerRef only_layer, Format format, int quality,
                  const std::filesystem::path& path) {
  std::string name = glib_name(path);
  // Only this exporter takes a URI.
  if (format == Format::kTiff) name = take(g_filename_to_uri(name.c_str(), nullptr, nullptr));
  const auto save = [&](const char* procedure, const auto&... options) {
    save_with(procedure, image, only_layer, name, options...);
  };
  switch (format) {
    case Format::kPng:
      // Interlace, compression; bKGD, gAMA, oFFs, pHYs, tIME, comment; transparent pixels' colour.
      return save("file-png-save2", 0, kPngCompression, 0, 0, 0, 1, 0, 1, 1);
    case Format::kTiff:
      // Deflate; transparent pixels' colour.
      return save("file-tiff-save2", 3, 1);
    case Format::kJpeg:
      // Then smoothing, optimise, progressive, comment, subsampling, baseline, restart, DCT.
      return save("file-jpeg-save", quality / 100.0, 0.0, 1, 0, comment_of(image),
                  quality >= kFullColourQuality ? 2 : 0, 1, 0, 0);
    case Format::kWebp:
      // Preset, lossless, quality, alpha's quality; four for animations; Exif, IPTC, XMP,
      // thumbnail; two more for animations.
      return save("file-webp-save2", 0, quality == kBestQuality ? 1 : 0, 1.0 * quality, 100.0, 0, 0,
                  0, 0, 1, 1, 1, 0, 0, 0);
    case Format::kExr:
      return save("file-exr-save");
  }
}

}  // namespace strata::batch
