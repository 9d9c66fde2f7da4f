#include <map>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/service/files.h"
#include "plugins/host/support.h"

namespace strata::batch {
namespace {

using namespace host;

Ref<GFile> file_at(const std::filesystem::path& path) {
  return Ref<GFile>(g_file_new_for_path(glib_name(path).c_str()));
}

// `options` are names and values.
template <class... Options>
void save_with(const char* name, ImageRef image, const std::filesystem::path& path,
               Options... options) {
  GimpProcedure* procedure = gimp_pdb_lookup_procedure(gimp_get_pdb(), name);
  if (procedure == nullptr) {
    throw Error(format(tr("This GIMP has no procedure \"%s\". Choose another --format."), name));
  }
  const Ref<GimpProcedureConfig> config(gimp_procedure_create_config(procedure));
  g_object_set(config.get(), "run-mode", GIMP_RUN_NONINTERACTIVE, "image", image, "file",
               file_at(path).get(), options..., nullptr);
  // Each exporter has those that its format can hold.
  const std::map<std::string, gboolean> included{
      {"include-color-profile", TRUE}, {"include-comment", TRUE}, {"include-exif", TRUE},
      {"include-iptc", TRUE},          {"include-xmp", TRUE},     {"include-thumbnail", FALSE}};
  for (const auto& [property, value] : included) {
    if (g_object_class_find_property(G_OBJECT_GET_CLASS(config.get()), property.c_str()) !=
        nullptr) {
      g_object_set(config.get(), property.c_str(), value, nullptr);
    }
  }
  GimpValueArray* values = gimp_procedure_run_config(procedure, config.get());
  const bool succeeded = GIMP_VALUES_GET_ENUM(values, 0) == GIMP_PDB_SUCCESS;
  gimp_value_array_unref(values);
  require(succeeded);
}

// gimp_file_load() of 3.0 gives this loader's choice an empty value, and so fails on every file.
ImageRef load_pcx(GFile* file) {
  GimpProcedure* procedure = gimp_pdb_lookup_procedure(gimp_get_pdb(), "file-pcx-load");
  if (procedure == nullptr) return kNone;
  GimpValueArray* values =
      gimp_procedure_run(procedure, "run-mode", GIMP_RUN_NONINTERACTIVE, "file", file, nullptr);
  const bool succeeded = GIMP_VALUES_GET_ENUM(values, 0) == GIMP_PDB_SUCCESS;
  const ImageRef image =
      succeeded ? static_cast<ImageRef>(GIMP_VALUES_GET_IMAGE(values, 1)) : kNone;
  gimp_value_array_unref(values);
  return image;
}

}  // namespace

ImageRef load_image(const std::filesystem::path& path) {
  const Ref<GFile> file = file_at(path);
  const ImageRef image = extension_of(path) == "pcx"
                             ? load_pcx(file.get())
                             : gimp_file_load(GIMP_RUN_NONINTERACTIVE, file.get());
  require(image != kNone);
  gimp_image_policy_rotate(image, FALSE);
  return image;
}

std::vector<std::string> parasites_of(ImageRef image) {
  g_auto(GStrv) names = gimp_image_get_parasite_list(image);
  return {names, names + (names == nullptr ? 0 : g_strv_length(names))};
}

void save_xcf(ImageRef image, const std::filesystem::path& path) {
  save_with("gimp-xcf-save", image, path);
}

void export_image(ImageRef image, LayerRef /*only_layer*/, Format format, int quality,
                  const std::filesystem::path& path) {
  switch (format) {
    case Format::kPng:
      return save_with("file-png-export", image, path, "compression", kPngCompression, "bkgd",
                       FALSE, "time", FALSE, "save-transparent", TRUE);
    case Format::kTiff:
      return save_with("file-tiff-export", image, path, "compression", "adobe_deflate",
                       "save-transparent-pixels", TRUE);
    case Format::kJpeg:
      return save_with("file-jpeg-export", image, path, "quality", quality / 100.0, "progressive",
                       FALSE, "sub-sampling",
                       quality >= kFullColourQuality ? "sub-sampling-1x1" : "sub-sampling-2x2");
    case Format::kWebp:
      return save_with("file-webp-export", image, path, "quality", 1.0 * quality, "lossless",
                       quality == kBestQuality ? TRUE : FALSE);
    case Format::kExr:
      return save_with("file-exr-export", image, path);
  }
}

}  // namespace strata::batch
