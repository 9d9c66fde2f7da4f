#include "plugins/host/ui/colour_wheel.h"

#include <cmath>
#include <numbers>

#include "common/base/text.h"
#include "common/image/colour.h"

namespace strata::host {

GtkWidget* colour_wheel(const Legend& legend) {
  constexpr int kSide = 110;
  GtkWidget* wheel = canvas(kSide, kSide, [directions = legend.directions](cairo_t* cairo) {
    cairo_translate(cairo, kSide / 2.0, kSide / 2.0);
    cairo_arc(cairo, 0, 0, kSide / 2.0, 0, 2 * std::numbers::pi);
    cairo_fill(cairo);
    cairo_set_line_width(cairo, 3);
    for (int spoke = 0; spoke < 2 * directions; ++spoke) {
      const Colour colour = hue_colour(static_cast<float>(spoke % directions) / directions);
      cairo_set_source_rgb(cairo, colour[0], colour[1], colour[2]);
      cairo_move_to(cairo, 0.15 * kSide, 0);
      cairo_line_to(cairo, 0.47 * kSide, 0);
      cairo_stroke(cairo);
      cairo_rotate(cairo, -std::numbers::pi / directions);
    }
  });
  GtkWidget* text = gtk_label_new(tr(legend.text));
  GtkWidget* row = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 12);
  gtk_box_pack_start(GTK_BOX(row), wheel, FALSE, FALSE, 0);
  gtk_box_pack_start(GTK_BOX(row), text, FALSE, FALSE, 0);
  return row;
}

}  // namespace strata::host
