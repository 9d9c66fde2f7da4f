#include "plugins/host/ui/monitor_colours.h"

#include <algorithm>
#include <vector>

namespace strata::host {
namespace {

const Babl* frame_format() { return format_in(nullptr, "R'G'B'A float"); }

uint32_t premultiplied(const float* pixel) {
  const auto unit = [](float value) { return std::min(1.0F, std::max(0.0F, value)); };
  const float alpha = 255 * unit(pixel[3]);
  const auto code = [](float value) {
    const float rounded = value + 0.5F;
    return static_cast<uint32_t>(static_cast<int>(rounded));
  };
  return code(alpha) << 24 | code(alpha * unit(pixel[0])) << 16 |
         code(alpha * unit(pixel[1])) << 8 | code(alpha * unit(pixel[2]));
}

}  // namespace

void MonitorColours::follow(GtkWidget* widget) {
  const Ref<GimpColorConfig> config(gimp_get_color_configuration());
  if (!config) return;
  const Ref<GimpColorProfile> srgb(gimp_color_profile_new_rgb_srgb());
#if STRATA_GIMP_API == 3
  transform_.reset(gimp_widget_get_color_transform(
      widget, config.get(), srgb.get(), frame_format(), frame_format(), nullptr,
      GIMP_COLOR_RENDERING_INTENT_RELATIVE_COLORIMETRIC, FALSE));
#else
  transform_.reset(gimp_widget_get_color_transform(widget, config.get(), srgb.get(), frame_format(),
                                                   frame_format()));
#endif
}

Surface MonitorColours::surface_of(const Pixels& frame) const {
  const Rect& rect = frame.rect();
  Surface surface(cairo_image_surface_create(CAIRO_FORMAT_ARGB32, rect.width, rect.height),
                  cairo_surface_destroy);
  unsigned char* rows = cairo_image_surface_get_data(surface.get());
  std::vector<float> managed(4 * static_cast<size_t>(rect.width));
  for (int y = 0; rows != nullptr && y < rect.height; ++y) {
    const auto* from = reinterpret_cast<const float*>(frame.at(rect.x, rect.y + y));
    if (transform_) {
      gimp_color_transform_process_pixels(transform_.get(), frame_format(), from, frame_format(),
                                          managed.data(), rect.width);
      from = managed.data();
    }
    auto* to =
        reinterpret_cast<uint32_t*>(rows + y * cairo_image_surface_get_stride(surface.get()));
    for (int x = 0; x < rect.width; ++x) to[x] = premultiplied(from + 4 * x);
  }
  cairo_surface_mark_dirty(surface.get());
  return surface;
}

}  // namespace strata::host
