#include "plugins/host/ui/illustration.h"

#include <cmath>

namespace strata::host {

Illustration::Illustration(const char* tooltip)
    : area_(canvas(Survey::kIllustrationSide, Survey::kIllustrationSide,
                   [this](cairo_t* cairo) { draw(cairo); })),
      surface_(cairo_image_surface_create(CAIRO_FORMAT_RGB24, Survey::kIllustrationSide,
                                          Survey::kIllustrationSide),
               cairo_surface_destroy) {
  gtk_widget_set_tooltip_text(area_, tooltip);
}

void Illustration::show(const Image& image) {
  cairo_surface_flush(surface_.get());
  for (int y = 0; y < image.height(); ++y) {
    auto* row = reinterpret_cast<uint32_t*>(cairo_image_surface_get_data(surface_.get()) +
                                            y * cairo_image_surface_get_stride(surface_.get()));
    for (int x = 0; x < image.width(); ++x) {
      row[x] = 0;
      for (const Plane& plane : image) row[x] = row[x] << 8 | std::lround(255 * plane.at(x, y));
    }
  }
  cairo_surface_mark_dirty(surface_.get());
  gtk_widget_queue_draw(area_);
}

void Illustration::draw(cairo_t* cairo) const {
  const int left = (size_of(area_).width - Survey::kIllustrationSide) / 2;
  cairo_set_source_surface(cairo, surface_.get(), left, 0);
  cairo_paint(cairo);
}

}  // namespace strata::host
