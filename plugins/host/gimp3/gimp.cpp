#include "plugins/host/gimp.h"

#include <array>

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

ChannelRef new_channel(ImageRef image) {
  const Ref<GeglColor> black(gegl_color_new("black"));
  const Rect canvas = canvas_of(image);
  return gimp_channel_new(image, "Strata", canvas.width, canvas.height, 0, black.get());
}

void select_layer(ImageRef image, LayerRef layer) {
  std::array<const GimpLayer*, 2> layers{layer, nullptr};
  gimp_image_set_selected_layers(image, layers.data());
}

std::vector<std::string> parasite_names(LayerRef layer) {
  g_auto(GStrv) names = gimp_item_get_parasite_list(as_item(layer));
  return {names, names + (names == nullptr ? 0 : g_strv_length(names))};
}

void fill_with_grey(LayerRef layer, double grey) {
  const Ref<GeglColor> colour(gegl_color_new("black"));
  const std::array values{grey, grey, grey};
  gegl_color_set_pixel(colour.get(), format_in(nullptr, "R'G'B' double"), values.data());
  gimp_context_push();
  const bool filled = gimp_context_set_foreground(colour.get()) &&
                      gimp_drawable_fill(as_drawable(layer), GIMP_FILL_FOREGROUND);
  gimp_context_pop();
  require(filled);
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

void hide_live_filters(LayerRef layer) {
  g_autofree GimpDrawableFilter** filters = gimp_drawable_get_filters(as_drawable(layer));
  for (GimpDrawableFilter** filter = filters; filter != nullptr && *filter != nullptr; ++filter)
    require(gimp_drawable_filter_set_visible(*filter, FALSE));
}

}  // namespace strata::host
