#include "plugins/host/support.h"

#include <filesystem>

#include "common/base/data_folder.h"
#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"

namespace strata::host {

void prepare_process(const char* program) {
  const std::filesystem::path folder = std::filesystem::absolute(program).parent_path();
  set_data_folder(folder.parent_path() / "strata-data");
  // GIMP 2.10's babl tries out each conversion in its cache anew, some of them on 350 MB.
  if (STRATA_GIMP_API == 2) g_setenv("BABL_INHIBIT_CACHE", "1", TRUE);
  // Only GEGL's buffers are used here. Loading its operations would be most of a small run's time.
  g_setenv("GEGL_PATH", glib_name(folder).c_str(), TRUE);
}

void start_gegl() {
  gegl_init(nullptr, nullptr);
  // Each tile passes through once, so a large cache would only hold a second copy of every layer.
  constexpr guint64 kTileCacheBytes = 16 << 20;
  g_object_set(gegl_config(), "threads", preferred_threads(), "tile-cache-size", kTileCacheBytes,
               nullptr);
}

void handle_errors_here() {
#if STRATA_GIMP_API == 3
  gimp_plug_in_set_pdb_error_handler(gimp_get_plug_in(), GIMP_PDB_ERROR_HANDLER_PLUGIN);
#else
  gimp_plugin_set_pdb_error_handler(GIMP_PDB_ERROR_HANDLER_PLUGIN);
#endif
}

void require(bool succeeded) {
  if (succeeded) return;
#if STRATA_GIMP_API == 3
  const char* message = gimp_pdb_get_last_error(gimp_get_pdb());
#else
  const char* message = gimp_get_pdb_error();
#endif
  // That is all that GIMP says of a procedure that fails without a message.
  if (g_strcmp0(message, "execution error") == 0) message = tr("GIMP gave no reason.");
  throw Error(message);
}

std::mutex& pipe_mutex() {
  static std::mutex mutex;
  return mutex;
}

std::string take(gchar* text) {
  std::string copy = text == nullptr ? "" : text;
  g_free(text);
  return copy;
}

std::string name_of(LayerRef layer) { return take(gimp_item_get_name(as_item(layer))); }

Rect canvas_of(ImageRef image) { return extent_of(as_drawable(gimp_image_get_selection(image))); }

LayerRef new_layer(ImageRef image, const std::string& name, const Rect& extent, bool alpha) {
  const GimpImageType grey = alpha ? GIMP_GRAYA_IMAGE : GIMP_GRAY_IMAGE;
  const GimpImageType colour = alpha ? GIMP_RGBA_IMAGE : GIMP_RGB_IMAGE;
  const LayerRef layer =
      gimp_layer_new(image, name.c_str(), extent.width, extent.height,
                     base_type_of(image) == GIMP_GRAY ? grey : colour, 100, GIMP_LAYER_MODE_NORMAL);
  require(layer != kNone && gimp_layer_set_offsets(layer, extent.x, extent.y));
  return layer;
}

void reset_mode(LayerRef layer) {
  // Only a change of the mode resets its spaces.
  require(gimp_layer_set_mode(layer, GIMP_LAYER_MODE_DISSOLVE) &&
          gimp_layer_set_mode(layer, GIMP_LAYER_MODE_NORMAL));
}

Ref<GeglBuffer> buffer_of(DrawableRef drawable) {
  return Ref<GeglBuffer>(gimp_drawable_get_buffer(drawable));
}

const Babl* readable_format(DrawableRef drawable) {
  // Only a donor can be indexed.
  return gimp_drawable_is_indexed(drawable) ? babl_format("R'G'B'A u8")
                                            : gimp_drawable_get_format(drawable);
}

Pixels read_pixels(DrawableRef drawable) {
  const Rect extent = extent_of(drawable);
  require_size(extent.width, extent.height);
  const Babl* format = readable_format(drawable);
  require_memory(extent.area() * babl_format_get_bytes_per_pixel(format));
  return read_buffer(buffer_of(drawable).get(), extent.within(extent), format);
}

ScratchImage::ScratchImage(ImageRef image) : image_(image) {
  require(image != kNone);
  gimp_image_undo_disable(image);
}

}  // namespace strata::host
