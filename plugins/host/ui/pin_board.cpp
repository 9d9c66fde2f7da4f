#include "plugins/host/ui/pin_board.h"

#include <gdk/gdkkeysyms.h>

#include <cmath>
#include <numbers>

#include "common/base/text.h"

namespace strata::host {
namespace {

constexpr int kHintWidth = 330;
constexpr double kPinRadius = 8, kSignRadius = 6, kSignOffset = 10;
// What an arrow key moves a pin, on the screen.
constexpr double kPinStepPixels = 10;

Point middle_of(const Pin& pin) { return {pin.x + 0.5, pin.y + 0.5}; }

}  // namespace

PinBoard::PinBoard(Form& form, std::shared_ptr<const Target> target)
    : form_(form),
      target_(std::move(target)),
      clear_(icon_button(GIMP_ICON_EDIT_CLEAR, tr("Remove all pins"),
                         [this] { form_.set_points({}); })),
      row_(gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6)) {
  GtkWidget* hint = wrapping_label(tr(form.filter().pointing.hint), kHintWidth);
  gtk_widget_set_tooltip_text(
      hint, tr("Drag a pin to move it, and right-click it to remove it. In the preview, the key A "
               "adds a pin in the middle and X one that leaves out. N chooses the next pin, Ctrl "
               "and the arrow keys move it, and Delete removes it."));
  GtkWidget* corner = gtk_box_new(GTK_ORIENTATION_VERTICAL, 0);
  pack(corner, {clear_});
  gtk_box_pack_start(GTK_BOX(row_), hint, TRUE, TRUE, 0);
  pack(row_, {corner});
}

void PinBoard::set_target(std::shared_ptr<const Target> target) {
  const Rect shift = target_->extent.within(target->extent);
  target_ = std::move(target);
  survey_.reset();
  std::vector<Form::Point> kept;
  for (const auto& [parameter, pin] : form_.points()) {
    if (const std::optional<Pin> moved = pixel_at(middle_of({pin.x + shift.x, pin.y + shift.y})))
      kept.push_back({parameter, *moved});
  }
  form_.set_points(std::move(kept));
}

void PinBoard::settings_changed() {
  chosen_ = std::min(chosen_, static_cast<int>(form_.points().size()) - 1);
  gtk_widget_set_sensitive(clear_, !form_.points().empty());
  on_redraw();
}

int PinBoard::nearest(const Point& place, double reach) const {
  int found = -1;
  for (int i = 0; i < std::ssize(form_.points()); ++i) {
    const Point pin = middle_of(form_.points()[i].pin);
    if (const double distance = std::hypot(pin.x - place.x, pin.y - place.y); distance <= reach) {
      reach = distance;
      found = i;
    }
  }
  return found;
}

std::optional<Pin> PinBoard::pixel_at(const Point& place) const {
  const Rect pixel{static_cast<int>(std::floor(place.x)), static_cast<int>(std::floor(place.y)), 1,
                   1};
  const Source& source = target_->source;
  if (!source.bounds().contains(pixel) || source.visibility(pixel).at(0, 0) == 0) return {};
  return Pin{pixel.x, pixel.y};
}

bool PinBoard::choose_at(const Point& place, double reach) {
  if (!is_pin_at(place, reach)) return false;
  chosen_ = nearest(place, reach);
  on_redraw();
  return true;
}

bool PinBoard::add(const Point& place, bool unlike) {
  const std::optional<Pin> pin = pixel_at(place);
  if (!pin) return false;
  const auto parameter_at = form_.filter().pointing.parameter_at;
  std::vector<Form::Point> points = form_.points();
  chosen_ = static_cast<int>(points.size());
  points.push_back({unlike                    ? "unlike"
                    : parameter_at == nullptr ? "like"
                                              : parameter_at(survey_.get(), *pin),
                    *pin});
  form_.set_points(std::move(points));
  return true;
}

void PinBoard::move_to(const Point& place) {
  const std::optional<Pin> pin = pixel_at(place);
  if (chosen_ < 0 || !pin) return;
  std::vector<Form::Point> points = form_.points();
  points[chosen_].pin = *pin;
  form_.set_points(std::move(points));
}

void PinBoard::remove() {
  if (chosen_ < 0) return;
  std::vector<Form::Point> points = form_.points();
  points.erase(points.begin() + chosen_);
  form_.set_points(std::move(points));
}

bool PinBoard::press_key(const GdkEventKey& key, const Viewport& viewport) {
  const guint letter = gdk_keyval_to_lower(key.keyval);
  if ((key.state & GDK_CONTROL_MASK) != 0) {
    const int right = (letter == GDK_KEY_Right ? 1 : 0) - (letter == GDK_KEY_Left ? 1 : 0);
    const int down = (letter == GDK_KEY_Down ? 1 : 0) - (letter == GDK_KEY_Up ? 1 : 0);
    if (chosen_ < 0 || (right == 0 && down == 0)) return false;
    const Point pin = middle_of(form_.points()[chosen_].pin);
    const double step = kPinStepPixels / viewport.zoom();
    move_to({pin.x + right * step, pin.y + down * step});
  } else if (letter == GDK_KEY_a || letter == GDK_KEY_x) {
    add(viewport.to_picture(viewport.middle()), letter == GDK_KEY_x);
  } else if (letter == GDK_KEY_n && !form_.points().empty()) {
    chosen_ = (chosen_ + 1) % static_cast<int>(form_.points().size());
    on_redraw();
  } else if (letter == GDK_KEY_Delete || letter == GDK_KEY_KP_Delete ||
             letter == GDK_KEY_BackSpace) {
    remove();
  } else {
    return false;
  }
  return true;
}

void PinBoard::draw(cairo_t* cairo, const Viewport& viewport, int scale) const {
  for (int i = 0; i < std::ssize(form_.points()); ++i) {
    const std::string_view parameter = form_.points()[i].parameter;
    // A sign, since not everyone tells the colours apart.
    const bool adds = parameter != "unlike" && parameter != "keep";
    const Point place = viewport.to_screen(middle_of(form_.points()[i].pin));
    const double x = std::round(place.x / scale), y = std::round(place.y / scale);
    // A ring leaves the place itself in sight, and the sign sits on its shoulder.
    const auto ring = [&](double width, double red, double green, double blue) {
      cairo_set_source_rgb(cairo, red, green, blue);
      cairo_set_line_width(cairo, width);
      cairo_arc(cairo, x, y, kPinRadius, 0, 2 * std::numbers::pi);
      cairo_stroke(cairo);
    };
    const double left = x + kSignOffset, top = y - kSignOffset;
    const auto disc = [&](double radius, double red, double green, double blue) {
      cairo_set_source_rgb(cairo, red, green, blue);
      cairo_arc(cairo, left, top, radius, 0, 2 * std::numbers::pi);
      cairo_fill(cairo);
    };
    const double paleness = i == chosen_ ? 0.3 : 1;
    ring(3.5, 0, 0, 0);
    ring(1.5, 1, 1, paleness);
    disc(kSignRadius + 1, 1, 1, paleness);
    adds ? disc(kSignRadius, 0.1, 0.55, 0.2) : disc(kSignRadius, 0.15, 0.15, 0.15);
    cairo_set_source_rgb(cairo, 1, 1, 1);
    cairo_rectangle(cairo, left - 4, top - 1, 8, 2);
    if (adds) cairo_rectangle(cairo, left - 1, top - 4, 2, 8);
    cairo_fill(cairo);
  }
}

}  // namespace strata::host
