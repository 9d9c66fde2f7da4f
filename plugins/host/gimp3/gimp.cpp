#include "plugins/host/gimp.h"

#include <array>
#include <functional>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/host/gimp3/config.h"
#include "plugins/host/support.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {
namespace {

// Copies a null-terminated array.
template <class Object>
std::vector<LayerRef> layers_in(Object** array) {
  std::vector<LayerRef> layers;
  for (; array != nullptr && *array != nullptr; ++array) layers.push_back(as_layer(*array));
  return layers;
}

// Calls a procedure on an image without its dialog. Returns the layers, if that is what it returns.
std::vector<LayerRef> call(const std::string& name, ImageRef image,
                           const std::function<void(GimpProcedureConfig*)>& fill) {
  GimpProcedure* procedure = gimp_pdb_lookup_procedure(gimp_get_pdb(), name.c_str());
  if (procedure == nullptr) {
    throw Error(format(tr("GIMP has no procedure \"%s\". Install Strata again."), name.c_str()));
  }
  const Ref<GimpProcedureConfig> config(gimp_procedure_create_config(procedure));
  g_object_set(config.get(), "run-mode", GIMP_RUN_NONINTERACTIVE, "image", image, nullptr);
  fill(config.get());
  GimpValueArray* values = gimp_procedure_run_config(procedure, config.get());
  const bool succeeded = GIMP_VALUES_GET_ENUM(values, 0) == GIMP_PDB_SUCCESS;
  std::vector<LayerRef> layers;
  if (succeeded && gimp_value_array_length(values) == 2) {
    layers =
        layers_in(static_cast<GObject**>(g_value_get_boxed(gimp_value_array_index(values, 1))));
  }
  gimp_value_array_unref(values);
  require(succeeded);
  return layers;
}

Ref<GFile> file_at(const std::filesystem::path& path) {
  return Ref<GFile>(g_file_new_for_path(glib_name(path).c_str()));
}

}  // namespace

Rect extent_of(DrawableRef drawable) {
  Rect rect{0, 0, gimp_drawable_get_width(drawable), gimp_drawable_get_height(drawable)};
  gimp_drawable_get_offsets(drawable, &rect.x, &rect.y);
  return rect;
}

GimpImageBaseType base_type_of(ImageRef image) { return gimp_image_get_base_type(image); }

const Babl* space_of(ImageRef /*image*/, const Babl* format) {
  return babl_format_get_space(format);
}

int preferred_threads() { return gimp_get_num_processors(); }

std::vector<LayerRef> layers_of(ImageRef image, LayerRef group) {
  const auto taken = [](auto** array) {
    std::vector<LayerRef> layers = layers_in(array);
    g_free(static_cast<gpointer>(array));
    return layers;
  };
  return group == kNone ? taken(gimp_image_get_layers(image))
                        : taken(gimp_item_get_children(as_item(group)));
}

LayerRef new_group(ImageRef image) { return as_layer(gimp_group_layer_new(image, nullptr)); }

void select_layer(ImageRef image, LayerRef layer) {
  std::array<const GimpLayer*, 2> layers{layer, nullptr};
  gimp_image_set_selected_layers(image, layers.data());
}

bool is_open(ImageRef image) { return gimp_image_is_valid(image); }

void set_visible(LayerRef layer, bool visible) {
  const ItemRef item = as_item(layer);
  const bool locked = gimp_item_get_lock_visibility(item);
  if (locked) require(gimp_item_set_lock_visibility(item, FALSE));
  require(gimp_item_set_visible(item, visible));
  if (locked) require(gimp_item_set_lock_visibility(item, TRUE));
}

bool is_plain(LayerRef layer) {
  const ItemRef item = as_item(layer);
  return G_OBJECT_TYPE(layer) == GIMP_TYPE_LAYER &&
         !(has_live_filters(layer) || gimp_item_get_lock_visibility(item) ||
           gimp_item_get_lock_content(item) || gimp_item_get_lock_position(item) ||
           gimp_layer_get_lock_alpha(layer) || gimp_layer_get_mask(layer) != kNone);
}

bool has_live_filters(LayerRef layer) {
  GimpDrawableFilter** filters = gimp_drawable_get_filters(as_drawable(layer));
  const bool any = filters != nullptr && *filters != nullptr;
  g_free(static_cast<gpointer>(filters));
  return any;
}

void merge_live_filters(LayerRef layer) {
#if GIMP_CHECK_VERSION(3, 2, 0)
  if (GIMP_IS_RASTERIZABLE(layer) && !gimp_rasterizable_is_rasterized(GIMP_RASTERIZABLE(layer)))
    require(gimp_rasterizable_rasterize(GIMP_RASTERIZABLE(layer)));
#endif
  require(gimp_drawable_merge_filters(as_drawable(layer)));
}

ImageRef load_image(const std::filesystem::path& path) {
  const ImageRef image = gimp_file_load(GIMP_RUN_NONINTERACTIVE, file_at(path).get());
  require(image != kNone);
  gimp_image_policy_rotate(image, FALSE);
  return image;
}

void save_xcf(ImageRef image, const std::filesystem::path& path) {
  call("gimp-xcf-save", image, [&](GimpProcedureConfig* config) {
    g_object_set(config, "file", file_at(path).get(), nullptr);
  });
}

void export_png(ImageRef image, LayerRef /*only_layer*/, const std::filesystem::path& path) {
  call("file-png-export", image, [&](GimpProcedureConfig* config) {
    g_object_set(config, "file", file_at(path).get(), "compression", kPngCompression, "bkgd", FALSE,
                 "time", FALSE, "save-transparent", TRUE, "include-color-profile", TRUE, nullptr);
  });
}

std::vector<LayerRef> call_filter(const Settings& settings, ImageRef image, LayerRef layer) {
  return call(settings.filter().procedure(), image, [&](GimpProcedureConfig* config) {
    std::array<GimpLayer*, 2> drawables{layer, nullptr};
    g_object_set(config, "drawables", drawables.data(), nullptr);
    for (const Parameter& parameter : settings.filter().parameters) {
      set_in_config(config, parameter, settings.real(parameter.name));
    }
  });
}

}  // namespace strata::host
