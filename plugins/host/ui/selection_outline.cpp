#include "plugins/host/ui/selection_outline.h"

#include <cmath>
#include <vector>

namespace strata::host {

void SelectionOutline::trace(const Viewport& viewport) {
  constexpr int kDashPixels = 4;
  constexpr uint32_t kBlack = 0xFF000000, kWhite = 0xFFFFFFFF;
  const int width = static_cast<int>(2 * viewport.middle().x),
            height = static_cast<int>(2 * viewport.middle().y);
  dashes_ = Surface(cairo_image_surface_create(CAIRO_FORMAT_ARGB32, width, height),
                    cairo_surface_destroy);
  unsigned char* bytes = cairo_image_surface_get_data(dashes_.get());
  if (bytes == nullptr) return;
  const Rect selected = source_->selected();
  std::vector<int> columns(width);
  for (int x = 0; x < width; ++x)
    columns[x] = static_cast<int>(std::floor(viewport.to_picture({x + 0.5, 0}).x)) - selected.x;
  std::vector<char> above(width), inside(width);
  for (int y = 0; y < height; ++y) {
    const int row = static_cast<int>(std::floor(viewport.to_picture({0, y + 0.5}).y));
    const float* shares = row >= selected.y && row < selected.bottom()
                              ? source_->selection(selected.x, row)
                              : nullptr;
    auto* out = reinterpret_cast<uint32_t*>(
        bytes + ptrdiff_t{y} * cairo_image_surface_get_stride(dashes_.get()));
    for (int x = 0; x < width; ++x) {
      inside[x] = static_cast<char>(shares != nullptr && columns[x] >= 0 &&
                                    columns[x] < selected.width && shares[columns[x]] >= 0.5F);
      if ((y > 0 && inside[x] != above[x]) || (x > 0 && inside[x] != inside[x - 1]))
        out[x] = (x + y) / kDashPixels % 2 == 0 ? kBlack : kWhite;
    }
    std::swap(above, inside);
  }
  cairo_surface_mark_dirty(dashes_.get());
}

void SelectionOutline::draw(cairo_t* cairo, const Viewport& viewport) {
  if (!source_->has_selection()) return;
  const Point corner = viewport.to_screen({}), middle = viewport.middle();
  if (const std::array now{corner.x, corner.y, middle.x, middle.y, viewport.zoom()};
      now != traced_for_) {
    traced_for_ = now;
    trace(viewport);
  }
  cairo_set_source_surface(cairo, dashes_.get(), 0, 0);
  cairo_paint(cairo);
}

}  // namespace strata::host
