#include "plugins/host/gimp.h"

#include <algorithm>

#include "common/base/text.h"
#include "plugins/host/gimp2/arguments.h"
#include "plugins/host/support.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {
namespace {

// Calls a procedure that takes the run mode, an image and a drawable first. Returns the layers, if
// that is what it returns.
std::vector<LayerRef> call(const std::string& procedure, ImageRef image, LayerRef layer,
                           std::vector<GimpParam> arguments) {
  arguments.insert(arguments.begin(),
                   {int_argument(GIMP_PDB_INT32, GIMP_RUN_NONINTERACTIVE),
                    int_argument(GIMP_PDB_IMAGE, image), int_argument(GIMP_PDB_DRAWABLE, layer)});
  int count = 0;
  GimpParam* values = gimp_run_procedure2(procedure.c_str(), &count,
                                          static_cast<int>(arguments.size()), arguments.data());
  const bool succeeded = values[0].data.d_status == GIMP_PDB_SUCCESS;
  std::vector<LayerRef> layers;
  if (succeeded && count == 3) {
    const gint32* ids = values[2].data.d_int32array;
    layers.assign(ids, ids + values[1].data.d_int32);
  }
  gimp_destroy_params(values, count);
  require(succeeded);
  return layers;
}

}  // namespace

Rect extent_of(DrawableRef drawable) {
  Rect rect{0, 0, gimp_drawable_width(drawable), gimp_drawable_height(drawable)};
  gimp_drawable_offsets(drawable, &rect.x, &rect.y);
  return rect;
}

GimpImageBaseType base_type_of(ImageRef image) { return gimp_image_base_type(image); }

const Babl* space_of(ImageRef image, const Babl* /*format*/) {
  const Ref<GimpColorProfile> profile(gimp_image_get_color_profile(image));
  if (!profile || !gimp_color_profile_is_rgb(profile.get())) return nullptr;
  return gimp_color_profile_get_space(profile.get(),
                                      GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, nullptr);
}

int preferred_threads() {
  const std::string count = take(gimp_gimprc_query("num-processors"));
  return std::max(1, static_cast<int>(g_ascii_strtoll(count.c_str(), nullptr, 10)));
}

std::vector<LayerRef> layers_of(ImageRef image, LayerRef group) {
  int count = 0;
  gint* ids =
      group == kNone ? gimp_image_get_layers(image, &count) : gimp_item_get_children(group, &count);
  std::vector<LayerRef> layers(ids, ids + count);
  g_free(ids);
  return layers;
}

LayerRef new_group(ImageRef image) { return gimp_layer_group_new(image); }

void select_layer(ImageRef image, LayerRef layer) { gimp_image_set_active_layer(image, layer); }

bool is_open(ImageRef image) { return gimp_image_is_valid(image); }

void set_visible(LayerRef layer, bool visible) { require(gimp_item_set_visible(layer, visible)); }

bool is_plain(LayerRef layer) {
  return !(gimp_item_is_group(layer) || gimp_item_is_text_layer(layer) ||
           gimp_item_get_linked(layer) || gimp_item_get_lock_content(layer) ||
           gimp_item_get_lock_position(layer) || gimp_layer_get_lock_alpha(layer) ||
           gimp_layer_get_mask(layer) != kNone);
}

bool has_live_filters(LayerRef /*layer*/) { return false; }

void merge_live_filters(LayerRef /*layer*/) {}

ImageRef load_image(const std::filesystem::path& path) {
  const std::string name = glib_name(path);
  const ImageRef image = gimp_file_load(GIMP_RUN_NONINTERACTIVE, name.c_str(), name.c_str());
  require(image != kNone);
  return image;
}

void save_xcf(ImageRef image, const std::filesystem::path& path) {
  const std::string name = glib_name(path);
  call("gimp-xcf-save", image, layers_of(image).front(),
       {string_argument(name.c_str()), string_argument(name.c_str())});
}

void export_png(ImageRef image, LayerRef only_layer, const std::filesystem::path& path) {
  const std::string name = glib_name(path);
  std::vector arguments{string_argument(name.c_str()), string_argument(name.c_str())};
  // Interlace, compression; bKGD, gAMA, oFFs, pHYs, tIME, comment; keep transparent pixels' colour.
  for (const int value : {0, kPngCompression, 0, 0, 0, 1, 0, 0, 1}) {
    arguments.push_back(int_argument(GIMP_PDB_INT32, value));
  }
  call("file-png-save2", image, only_layer, std::move(arguments));
}

std::vector<LayerRef> call_filter(const Settings& settings, ImageRef image, LayerRef layer) {
  const Filter& filter = settings.filter();
  return call(filter.procedure(filter.newest_edition()), image, layer, arguments_from(settings));
}

}  // namespace strata::host
