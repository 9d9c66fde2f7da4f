#include "plugins/batch/service/loading.h"

#include <algorithm>
#include <cmath>
#include <fstream>

#include "plugins/batch/faults.h"
#include "plugins/batch/service/files.h"
#include "plugins/batch/service/previews.h"
#include "plugins/host/support.h"

namespace strata::batch {
namespace {

using namespace host;

bool begins_with(const std::filesystem::path& file, std::initializer_list<const char*> marks) {
  std::string start(4, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return std::ranges::any_of(marks, [&start](const char* mark) { return start.starts_with(mark); });
}

}  // namespace

ImageRef load_picture(const std::filesystem::path& file) {
  ImageRef image = kNone;
  try {
    image = load_image(file);
  } catch (const Error& error) {
    throw Error(
        format(tr("The file is damaged, or is no picture that GIMP can read. %s"), error.what()));
  }
  drop_previews(image);
  // A PCX file's place on the screen would move its layer partly off the canvas.
  if (extension_of(file) == "pcx") {
    for (const LayerRef layer : layers_of(image)) require(gimp_layer_set_offsets(layer, 0, 0));
  }
  return image;
}

LayerRef layer_to_filter(ImageRef image, const std::filesystem::path& file, const Notify& notify) {
  const int count = static_cast<int>(layers_of(image).size());
  if (count == 0) throw Error(tr("The image has no layers."));
  if (count > 1 && begins_with(file, {"GIF8", "RIFF", "\x8aMNG"})) throw animation(count);
  if (begins_with(file, {"%PDF", "%!"})) {
    if (count > 1) {
      throw Error(
          format(tr("The file is a document of %d pages. Save them as TIFF or PNG first, for "
                    "example with \"pdfimages -all\"."),
                 count));
    }
    double across = 0;
    double down = 0;
    gimp_image_get_resolution(image, &across, &down);
    notify(format(tr("The page was drawn at %d dpi. For a scan's own pixels, extract them with "
                     "\"pdfimages -all\"."),
                  static_cast<int>(std::lround(across))));
  }

  if (base_type_of(image) == GIMP_INDEXED) {
    require(gimp_image_convert_rgb(image));
    notify(tr("The image is indexed, so it was converted to RGB."));
  }
  gimp_selection_none(image);
  if (const LayerRef floating = gimp_image_get_floating_sel(image); floating != kNone) {
    require(gimp_floating_sel_anchor(floating));
  }
  const std::vector<LayerRef> layers = layers_of(image);
  if (layers.size() == 1) return layers[0];

  const LayerRef visible = gimp_layer_new_from_visible(image, image, tr("Visible"));
  require(visible != kNone && gimp_image_insert_layer(image, visible, kNone, 0));
  for (const LayerRef layer : layers) set_visible(layer, false);
  notify(tr("The image has several layers. What they show was filtered; the XCF keeps them."));
  return visible;
}

LayerRef load_donors(const std::vector<std::filesystem::path>& files) {
  const ImageRef library =
      gimp_image_new_with_precision(1, 1, GIMP_RGB, GIMP_PRECISION_FLOAT_LINEAR);
  const LayerRef group = new_group(library);
  require(gimp_image_insert_layer(library, group, kNone, 0));
  for (const std::filesystem::path& file : files) {
    try {
      const ScratchImage donor(load_picture(file));
      for (const LayerRef layer : layers_of(donor.get())) {
        require(gimp_image_insert_layer(
            library, gimp_layer_new_from_drawable(as_drawable(layer), library), group, 0));
      }
    } catch (const Error& error) {
      throw Error(
          format(tr("The donor %s cannot be used. %s"), glib_name(file).c_str(), error.what()));
    }
  }
  return group;
}

}  // namespace strata::batch
