#include "plugins/host/ui/source_view.h"

#include <algorithm>

#include "plugins/pixels/previewer.h"

namespace strata::host {
namespace {

constexpr int kThumbnailPixels = 100;
// Shown around a selection, so that its border can be seen.
constexpr int kSelectionBorderPixels = 8;

struct SourceView {
  GimpScrolledPreview parent;
  const Source* source;
  const Babl* space;
};

Rect bounds_shown(const Source& source) {
  return source.around(source.selected(), {kSelectionBorderPixels});
}

// Draws `rect` of the source at this size, by its nearest pixels.
void draw_source(GimpPreview* preview, const Rect& rect, int width, int height, GtkWidget* area) {
  const SourceView& view = *reinterpret_cast<SourceView*>(preview);
  if (view.source == nullptr || rect.empty()) return;
  const Pixels& from = view.source->pixels(rect);
  Pixels picked({0, 0, width, height}, from.format());
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      std::copy_n(from.at(rect.x + x * rect.width / width, rect.y + y * rect.height / height),
                  from.pixel_bytes(), picked.at(x, y));
    }
  }
  show_in(area, displayed(picked, view.space, Context()));
}

void draw_original(GimpPreview* preview) {
  const Source* source = reinterpret_cast<SourceView*>(preview)->source;
  if (source == nullptr) return;
  Rect rect;
  gimp_preview_get_position(preview, &rect.x, &rect.y);
  gimp_preview_get_size(preview, &rect.width, &rect.height);
  rect = rect.intersection(source->bounds());
  draw_source(preview, rect, rect.width, rect.height, gimp_preview_get_area(preview));
}

// For the navigation pop-up.
void draw_thumbnail(GimpPreview* preview, GimpPreviewArea* area, gint /*width*/, gint /*height*/) {
  const Rect all = bounds_shown(*reinterpret_cast<SourceView*>(preview)->source);
  const int longer = std::max({all.width, all.height, kThumbnailPixels});
  const int width = std::max(1, all.width * kThumbnailPixels / longer);
  const int height = std::max(1, all.height * kThumbnailPixels / longer);
  gtk_widget_set_size_request(GTK_WIDGET(area), width, height);
  gtk_widget_show(GTK_WIDGET(area));
  gtk_widget_realize(GTK_WIDGET(area));
  draw_source(preview, all, width, height, GTK_WIDGET(area));
}

void init_view_class(gpointer type_class, gpointer /*data*/) {
  static_cast<GimpPreviewClass*>(type_class)->draw = draw_original;
  static_cast<GimpPreviewClass*>(type_class)->draw_thumb = draw_thumbnail;
}

}  // namespace

GtkWidget* source_view(const Source& source, const Babl* space) {
  static const GType type = g_type_register_static_simple(
      GIMP_TYPE_SCROLLED_PREVIEW, "StrataSourceView", sizeof(GimpScrolledPreviewClass),
      init_view_class, sizeof(SourceView), nullptr, GTypeFlags{});
  auto* view = static_cast<SourceView*>(g_object_new(type, nullptr));
  view->source = &source;
  view->space = space;
  const Rect all = bounds_shown(source);
  gimp_preview_set_bounds(GIMP_PREVIEW(view), all.x, all.y, all.right(), all.bottom());
  g_object_set(gimp_preview_get_area(GIMP_PREVIEW(view)), "check-size", gimp_check_size(),
               "check-type", gimp_check_type(), nullptr);
  return GTK_WIDGET(view);
}

void show_in(GtkWidget* preview_area, const Pixels& frame) {
  gimp_preview_area_draw(GIMP_PREVIEW_AREA(preview_area), 0, 0, frame.rect().width,
                         frame.rect().height, GIMP_RGBA_IMAGE,
                         reinterpret_cast<const guchar*>(frame.data()), frame.stride());
}

}  // namespace strata::host
