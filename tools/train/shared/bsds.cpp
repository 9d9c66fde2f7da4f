#include "tools/train/shared/bsds.h"

#include <matio.h>

#include <memory>
#include <set>

#include "common/base/error.h"
#include "tools/lab/image_file.h"
#include "tools/lab/patterns.h"

namespace strata::train {
namespace {

namespace fs = std::filesystem;

Plane read_field(matvar_t* drawing, const char* name, const Rect& bounds, const fs::path& path) {
  const matvar_t* field = Mat_VarGetStructFieldByName(drawing, name, 0);
  if (field == nullptr || field->rank != 2 || field->data_size > 2 ||
      Rect{0, 0, static_cast<int>(field->dims[1]), static_cast<int>(field->dims[0])} != bounds) {
    throw Error(path.string() + " has no " + name + " of the photo's size");
  }
  return lab::draw(bounds.width, bounds.height, [&](int x, int y) -> float {
    const int index = x * bounds.height + y;  // MATLAB stores columns.
    return field->data_size == 1 ? static_cast<const uint8_t*>(field->data)[index]
                                 : static_cast<const uint16_t*>(field->data)[index];
  });
}

std::vector<Drawing> read_drawings(const fs::path& path, const Rect& bounds) {
  const std::unique_ptr<mat_t, int (*)(mat_t*)> file(
      Mat_Open(path.string().c_str(), MAT_ACC_RDONLY), Mat_Close);
  const std::unique_ptr<matvar_t, void (*)(matvar_t*)> cells(
      file ? Mat_VarRead(file.get(), "groundTruth") : nullptr, Mat_VarFree);
  if (!cells || cells->class_type != MAT_C_CELL) throw Error("no groundTruth in " + path.string());
  std::vector<Drawing> drawings;
  for (size_t i = 0; i < cells->dims[0] * cells->dims[1]; ++i) {
    matvar_t* drawing = Mat_VarGetCell(cells.get(), static_cast<int>(i));
    drawings.push_back({read_field(drawing, "Segmentation", bounds, path),
                        read_field(drawing, "Boundaries", bounds, path)});
  }
  return drawings;
}

}  // namespace

std::vector<Photo> read_bsds(const fs::path& folder, const std::string& split) {
  const fs::path images = folder / "images" / split;
  std::set<fs::path> paths;
  std::error_code ignored;
  for (const auto& entry : fs::directory_iterator(images, ignored)) {
    if (entry.path().extension() == ".jpg") paths.insert(entry.path());
  }
  if (paths.empty()) throw Error("no photos in " + images.string());
  std::vector<Photo> photos;
  for (const fs::path& path : paths) {
    Photo& photo = photos.emplace_back(Photo{lab::read_image(path)});
    photo.drawings = read_drawings((folder / "groundTruth" / split / path.stem()) += ".mat",
                                   photo.image.bounds());
  }
  return photos;
}

}  // namespace strata::train
