#include "plugins/host/gimp.h"

#include <algorithm>

#include "plugins/host/support.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {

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

ChannelRef new_channel(ImageRef image) {
  const GimpRGB black{0, 0, 0, 1};
  const Rect canvas = canvas_of(image);
  return gimp_channel_new(image, "Strata", canvas.width, canvas.height, 0, &black);
}

void select_layer(ImageRef image, LayerRef layer) { gimp_image_set_active_layer(image, layer); }

std::vector<std::string> parasite_names(LayerRef layer) {
  int count = 0;
  gchar** names = gimp_item_get_parasite_list(layer, &count);
  std::vector<std::string> all(count);
  std::transform(names, names + count, all.begin(), take);
  g_free(static_cast<gpointer>(names));
  return all;
}

void fill_with_grey(LayerRef layer, double grey) {
  const GimpRGB colour{grey, grey, grey, 1};
  gimp_context_push();
  const bool filled =
      gimp_context_set_foreground(&colour) && gimp_drawable_fill(layer, GIMP_FILL_FOREGROUND);
  gimp_context_pop();
  require(filled);
}

bool is_open(ImageRef image) { return gimp_image_is_valid(image); }

void set_visible(LayerRef layer, bool visible) { require(gimp_item_set_visible(layer, visible)); }

bool is_plain(LayerRef layer) {
  return !(gimp_item_is_group(layer) || gimp_item_is_text_layer(layer) ||
           gimp_item_get_linked(layer) || gimp_item_get_lock_content(layer) ||
           gimp_item_get_lock_position(layer) || gimp_layer_get_lock_alpha(layer) ||
           gimp_layer_get_mask(layer) != kNone);
}

bool has_live_filters(LayerRef /*layer*/) { return false; }

void hide_live_filters(LayerRef /*layer*/) {}

}  // namespace strata::host
