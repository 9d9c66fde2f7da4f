#include "plugins/host/ui/picture_view.h"

#include <gdk/gdkkeysyms.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "common/base/text.h"

namespace strata::host {
namespace {

constexpr int kLeastWidth = 360, kLeastHeight = 260;
// Neutral in any theme, so that it does not bias the eye.
constexpr double kSurroundGrey = 0.25;
constexpr int kProgressPixels = 4;
constexpr double kHandlePixels = 9;
// A hand moves this much in a click.
constexpr double kClickSlackPixels = 4;
// What a key or a click of the wheel moves, as a share of the view.
constexpr double kPanShare = 1.0 / 8, kDividerShare = 1.0 / 20;

// GIMP 2.10 declares its own without C linkage.
cairo_pattern_t* checks_of(int scale) {
  constexpr double kCheckPixels = 8;
  constexpr uint32_t kLight = 0x999999, kDark = 0x666666;
  static std::array pixels{kLight, kDark, kDark, kLight};
  const Surface square(
      cairo_image_surface_create_for_data(reinterpret_cast<unsigned char*>(pixels.data()),
                                          CAIRO_FORMAT_RGB24, 2, 2, 2 * sizeof(uint32_t)),
      cairo_surface_destroy);
  cairo_pattern_t* pattern = cairo_pattern_create_for_surface(square.get());
  cairo_matrix_t matrix;
  cairo_matrix_init_scale(&matrix, 1 / kCheckPixels / scale, 1 / kCheckPixels / scale);
  cairo_pattern_set_matrix(pattern, &matrix);
  cairo_pattern_set_extend(pattern, CAIRO_EXTEND_REPEAT);
  cairo_pattern_set_filter(pattern, CAIRO_FILTER_NEAREST);
  return pattern;
}

// White on a dark plate, with its right end at x if `align` is 1.
void draw_tag(GtkWidget* widget, cairo_t* cairo, const char* text, double x, double align) {
  constexpr double kPad = 4, kTop = 6;
  const Ref<PangoLayout> layout(gtk_widget_create_pango_layout(widget, text));
  int width = 0, height = 0;
  pango_layout_get_pixel_size(layout.get(), &width, &height);
  const double left = std::round(x - align * (width + 2 * kPad));
  cairo_set_source_rgba(cairo, 0, 0, 0, 0.65);
  cairo_rectangle(cairo, left, kTop, width + 2 * kPad, height + kPad);
  cairo_fill(cairo);
  cairo_set_source_rgb(cairo, 1, 1, 1);
  cairo_move_to(cairo, left + kPad, kTop + kPad / 2);
  pango_cairo_show_layout(cairo, layout.get());
  cairo_new_path(cairo);
}

}  // namespace

PictureView::PictureView(const Rect& subject, const Source& source)
    : area_(canvas(kLeastWidth, kLeastHeight, [this](cairo_t* cairo) { draw(cairo); })),
      bounds_(source.bounds()),
      viewport_(subject, bounds_),
      outline_(source) {
  follow_pinches();
  gtk_widget_set_can_focus(area_, TRUE);
  gtk_widget_add_events(area_, GDK_BUTTON_PRESS_MASK | GDK_BUTTON_RELEASE_MASK |
                                   GDK_POINTER_MOTION_MASK | GDK_SCROLL_MASK | GDK_KEY_PRESS_MASK |
                                   GDK_KEY_RELEASE_MASK | GDK_FOCUS_CHANGE_MASK);
  atk_object_set_name(gtk_widget_get_accessible(area_), plain_label(N_("_Preview")).c_str());
  const auto on_event = +[](GtkWidget*, GdkEvent* event, gpointer self) -> gboolean {
    return static_cast<PictureView*>(self)->handle(*event);
  };
  g_signal_connect(area_, "event", G_CALLBACK(on_event), this);
  connect(area_, "size-allocate", [this] {
    const Rect before = viewport_.visible();
    viewport_.resize(scale() * size_of(area_).width, scale() * size_of(area_).height);
    if (viewport_.visible() != before) on_moved();
  });
  const auto on_monitor = +[](GtkWidget*, gpointer data) {
    auto* self = static_cast<PictureView*>(data);
    self->colours_.follow(self->area_);
    self->sheets_ = {};
    self->moved();
  };
  g_signal_connect(area_, "map", G_CALLBACK(on_monitor), this);
#if STRATA_GIMP_API == 3
  gimp_widget_track_monitor(area_, G_CALLBACK(on_monitor), this, nullptr);
#else
  gimp_widget_track_monitor(area_, G_CALLBACK(on_monitor), this);
#endif
}

// The screen's pixels for one of the widget's.
int PictureView::scale() const {
#if GTK_MAJOR_VERSION >= 3
  return gtk_widget_get_scale_factor(area_);
#else
  return 1;
#endif
}

void PictureView::set_source(const Rect& subject, const Source& source) {
  outline_ = SelectionOutline(source);
  sheets_ = {};
  if (std::exchange(bounds_, source.bounds()) != source.bounds()) {
    viewport_ = Viewport(subject, bounds_);
    viewport_.resize(scale() * size_of(area_).width, scale() * size_of(area_).height);
  }
  moved();
}

void PictureView::show(Sheet sheet, const Pixels& frame, int octaves) {
  sheets_[sheet] = Shown{colours_.surface_of(frame), frame.rect(), octaves};
  gtk_widget_queue_draw(area_);
}

void PictureView::clear(Sheet sheet) {
  sheets_[sheet].reset();
  gtk_widget_queue_draw(area_);
}

void PictureView::show_progress(std::optional<double> progress) {
  if (std::exchange(progress_, progress) != progress)
    gtk_widget_queue_draw_area(area_, 0, 0, size_of(area_).width, kProgressPixels);
}

void PictureView::moved() {
  gtk_widget_queue_draw(area_);
  on_moved();
}

void PictureView::set_pins(PinBoard& pins) {
  pins_ = &pins;
  pins.on_redraw = [this] { gtk_widget_queue_draw(area_); };
}

void PictureView::fit() {
  viewport_.fit();
  moved();
}

void PictureView::actual_size() {
  viewport_.zoom_to(1, viewport_.middle());
  moved();
}

void PictureView::step(int direction) {
  // About the pointer, if that is over the picture.
  int x = 0, y = 0;
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS
  gtk_widget_get_pointer(area_, &x, &y);
  G_GNUC_END_IGNORE_DEPRECATIONS
  const bool over = size_of(area_).contains({x, y, 1, 1});
  viewport_.step(direction,
                 over ? Point{1.0 * scale() * x, 1.0 * scale() * y} : viewport_.middle());
  moved();
}

void PictureView::set_divided(bool divided) {
  divided_ = divided;
  gtk_widget_queue_draw(area_);
}

void PictureView::hold_original(bool held) {
  held_ = held;
  gtk_widget_queue_draw(area_);
}

bool PictureView::zoom_by_key(guint key) {
  if (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add) {
    step(1);
  } else if (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract) {
    step(-1);
  } else if (key == GDK_KEY_0 || key == GDK_KEY_KP_0) {
    fit();
  } else if (key == GDK_KEY_1 || key == GDK_KEY_KP_1) {
    actual_size();
  } else {
    return false;
  }
  return true;
}

bool PictureView::press_key(const GdkEventKey& key) {
  if ((key.state & GDK_MOD1_MASK) != 0) return false;
  if (pins_ != nullptr && pins_->press_key(key, viewport_)) return true;
  // As on GIMP's canvas. A repair's seam lies under the outline.
  if ((key.state & GDK_CONTROL_MASK) != 0 && key.keyval == GDK_KEY_t) {
    outlined_ = !outlined_;
    gtk_widget_queue_draw(area_);
    return true;
  }
  if (key.keyval == GDK_KEY_space) {
    hold_original(true);
    return true;
  }
  const int right = (key.keyval == GDK_KEY_Right ? 1 : 0) - (key.keyval == GDK_KEY_Left ? 1 : 0);
  const int down = (key.keyval == GDK_KEY_Down ? 1 : 0) - (key.keyval == GDK_KEY_Up ? 1 : 0);
  if (right == 0 && down == 0) return zoom_by_key(key.keyval);
  if ((key.state & GDK_SHIFT_MASK) != 0) {
    divider_ = std::clamp(divider_ + right * kDividerShare, 0.0, 1.0);
    gtk_widget_queue_draw(area_);
    return true;
  }
  const Point half = viewport_.middle();
  viewport_.pan(-2 * kPanShare * right * half.x, -2 * kPanShare * down * half.y);
  moved();
  return true;
}

void PictureView::follow_pinches() {
#if GTK_MAJOR_VERSION >= 3
  gtk_widget_add_events(area_, GDK_SMOOTH_SCROLL_MASK | GDK_TOUCHPAD_GESTURE_MASK);
  GtkGesture* pinch = gtk_gesture_zoom_new(area_);
  g_object_set_data_full(G_OBJECT(area_), "strata-pinch", pinch, g_object_unref);
  connect(pinch, "begin", [this] { pinched_from_ = viewport_.zoom(); });
  connect(pinch, "scale-changed", [this, pinch] {
    Point middle;
    gtk_gesture_get_bounding_box_center(pinch, &middle.x, &middle.y);
    viewport_.zoom_to(pinched_from_ * gtk_gesture_zoom_get_scale_delta(GTK_GESTURE_ZOOM(pinch)),
                      {scale() * middle.x, scale() * middle.y});
    moved();
  });
#endif
}

void PictureView::scroll(const GdkEventScroll& wheel) {
#if GTK_MAJOR_VERSION >= 3
  // A touchpad sends fractions of a wheel's click, and both ways at once.
  if (wheel.direction == GDK_SCROLL_SMOOTH) {
    const bool turned = (wheel.state & GDK_SHIFT_MASK) != 0;
    const double distance = -2 * kPanShare * viewport_.middle().y;
    if ((wheel.state & GDK_CONTROL_MASK) == 0) {
      viewport_.pan(distance * (turned ? wheel.delta_y : wheel.delta_x),
                    distance * (turned ? wheel.delta_x : wheel.delta_y));
    } else if (std::abs(wheel.delta_y) == 1) {
      viewport_.step(wheel.delta_y < 0 ? 1 : -1, {scale() * wheel.x, scale() * wheel.y});
    } else {
      viewport_.zoom_to(viewport_.zoom() * std::exp2(-wheel.delta_y / 2),
                        {scale() * wheel.x, scale() * wheel.y});
    }
    return moved();
  }
#endif
  const int way = wheel.direction == GDK_SCROLL_UP || wheel.direction == GDK_SCROLL_LEFT ? 1 : -1;
  const bool across = wheel.direction == GDK_SCROLL_LEFT || wheel.direction == GDK_SCROLL_RIGHT ||
                      (wheel.state & GDK_SHIFT_MASK) != 0;
  const double distance = 2 * kPanShare * way * viewport_.middle().y;
  if ((wheel.state & GDK_CONTROL_MASK) != 0) {
    viewport_.step(way, {scale() * wheel.x, scale() * wheel.y});
  } else {
    viewport_.pan(across ? distance : 0, across ? 0 : distance);
  }
  moved();
}

bool PictureView::near_divider(double x) const {
  return divided_ && std::abs(x - divider_ * size_of(area_).width) <= kHandlePixels;
}

Point PictureView::in_picture(double x, double y) const {
  return viewport_.to_picture({scale() * x, scale() * y});
}

double PictureView::pin_reach() const { return kHandlePixels * scale() / viewport_.zoom(); }

void PictureView::point_at(double x, double y) {
  const GdkCursorType type = pins_ != nullptr && pins_->is_pin_at(in_picture(x, y), pin_reach())
                                 ? GDK_HAND2
                             : near_divider(x)  ? GDK_SB_H_DOUBLE_ARROW
                             : pins_ != nullptr ? GDK_CROSSHAIR
                                                : GDK_FLEUR;
  GdkCursor* cursor = gdk_cursor_new_for_display(gtk_widget_get_display(area_), type);
  gdk_window_set_cursor(gtk_widget_get_window(area_), cursor);
#if GTK_MAJOR_VERSION >= 3
  g_object_unref(cursor);
#else
  gdk_cursor_unref(cursor);
#endif
}

void PictureView::press(const GdkEventButton& button) {
  gtk_widget_grab_focus(area_);
  pointer_ = {button.x, button.y};
  // Only the first button clicks, and so the middle one always pans.
  dragged_ = button.button != 1;
  const bool on_pin = pins_ != nullptr && button.button != 2 &&
                      pins_->choose_at(in_picture(button.x, button.y), pin_reach());
  drag_ = on_pin ? Drag::kPin : near_divider(button.x) ? Drag::kDivider : Drag::kPicture;
  if (on_pin && button.button == 3) {
    pins_->remove();
    drag_ = Drag::kNothing;
  }
}

void PictureView::drag_to(double x, double y) {
  dragged_ = dragged_ || std::hypot(x - pointer_.x, y - pointer_.y) > kClickSlackPixels;
  if (drag_ == Drag::kDivider) {
    divider_ = std::clamp(x / size_of(area_).width, 0.0, 1.0);
    gtk_widget_queue_draw(area_);
  } else if (drag_ == Drag::kPin) {
    if (dragged_) pins_->move_to(in_picture(x, y));
  } else if (dragged_ || pins_ == nullptr) {
    const Point by{std::round(x - pointer_.x), std::round(y - pointer_.y)};
    pointer_ = {pointer_.x + by.x, pointer_.y + by.y};
    viewport_.pan(scale() * by.x, scale() * by.y);
    moved();
  }
}

bool PictureView::handle(const GdkEvent& event) {
  switch (event.type) {
    case GDK_BUTTON_PRESS:
      press(event.button);
      return true;
    case GDK_2BUTTON_PRESS:
      // Its first half was no click of its own.
      if (std::exchange(pinned_, false)) pins_->remove();
      drag_ = Drag::kNothing;
      viewport_.toggle_actual_size({scale() * event.button.x, scale() * event.button.y});
      moved();
      return true;
    case GDK_BUTTON_RELEASE:
      pinned_ = pins_ != nullptr && drag_ == Drag::kPicture && !dragged_ &&
                pins_->add(in_picture(pointer_.x, pointer_.y),
                           (event.button.state & GDK_CONTROL_MASK) != 0);
      drag_ = Drag::kNothing;
      return true;
    case GDK_MOTION_NOTIFY:
      drag_ == Drag::kNothing ? point_at(event.motion.x, event.motion.y)
                              : drag_to(event.motion.x, event.motion.y);
      return true;
    case GDK_SCROLL:
      scroll(event.scroll);
      return true;
    case GDK_KEY_PRESS:
      return press_key(event.key);
    case GDK_KEY_RELEASE:
      if (event.key.keyval == GDK_KEY_space) hold_original(false);
      return false;
    case GDK_FOCUS_CHANGE:
      if (event.focus_change.in == 0) hold_original(false);
      gtk_widget_queue_draw(area_);
      return false;
    default:
      return false;
  }
}

void PictureView::draw_sheets(cairo_t* cairo, Sheet last) const {
  cairo_pattern_t* checks = checks_of(scale());
  const auto clip_to = [&](const Rect& rect) {
    const Point from = viewport_.to_screen({1.0 * rect.x, 1.0 * rect.y});
    const Point to = viewport_.to_screen({1.0 * rect.right(), 1.0 * rect.bottom()});
    cairo_rectangle(cairo, std::round(from.x), std::round(from.y),
                    std::round(to.x) - std::round(from.x), std::round(to.y) - std::round(from.y));
    cairo_clip(cairo);
  };
  const auto extent_of_sheet = [](const Shown& shown) {
    const int side = 1 << shown.octaves;
    return Rect{side * shown.rect.x, side * shown.rect.y, side * shown.rect.width,
                side * shown.rect.height};
  };
  // What a later sheet hides need not be drawn.
  const auto fills_view = [&](const std::optional<Shown>& sheet) {
    return sheet && extent_of_sheet(*sheet).contains(viewport_.visible());
  };
  int first = last;
  while (first > 0 && !fills_view(sheets_[first])) --first;
  for (const std::optional<Shown>& sheet : std::span(sheets_).subspan(first, last + 1 - first)) {
    if (!sheet) continue;
    const Rect extent = extent_of_sheet(*sheet);
    cairo_save(cairo);
    clip_to(extent.intersection(bounds_));
    cairo_set_source(cairo, checks);
    cairo_paint(cairo);
    const Point corner = viewport_.to_screen({1.0 * extent.x, 1.0 * extent.y});
    const double zoom = viewport_.zoom() * (1 << sheet->octaves);
    cairo_translate(cairo, corner.x, corner.y);
    cairo_scale(cairo, zoom, zoom);
    cairo_set_source_surface(cairo, sheet->surface.get(), 0, 0);
    cairo_pattern_set_extend(cairo_get_source(cairo), CAIRO_EXTEND_PAD);
    cairo_pattern_set_filter(cairo_get_source(cairo), sheet->octaves == 0 && zoom >= 1
                                                          ? CAIRO_FILTER_NEAREST
                                                          : CAIRO_FILTER_GOOD);
    cairo_paint(cairo);
    cairo_restore(cairo);
  }
  cairo_pattern_destroy(checks);
}

void PictureView::draw_divider(cairo_t* cairo) const {
  const Rect size = size_of(area_);
  const double x = std::round(divider_ * size.width);
  // White on black shows on any picture.
  for (const double rim : {1.0, 0.0}) {
    cairo_set_source_rgb(cairo, 1 - rim, 1 - rim, 1 - rim);
    cairo_rectangle(cairo, x - rim, 0, 1 + 2 * rim, size.height);
    cairo_fill(cairo);
    cairo_arc(cairo, x + 0.5, size.height / 2.0, kHandlePixels - 2 + rim, 0, 2 * std::numbers::pi);
    cairo_fill(cairo);
  }
  draw_tag(area_, cairo, tr("Before"), x - kHandlePixels, 1);
  draw_tag(area_, cairo, tr("After"), x + kHandlePixels, 0);
}

void PictureView::draw(cairo_t* cairo) const {
  const Rect size = size_of(area_);
  cairo_set_source_rgb(cairo, kSurroundGrey, kSurroundGrey, kSurroundGrey);
  cairo_paint(cairo);
  const double border = held_ ? size.width : divided_ ? std::round(divider_ * size.width) : 0;
  for (const Sheet last : {kOriginal, kFiltered}) {
    cairo_save(cairo);
    cairo_rectangle(cairo, last == kOriginal ? 0 : border, 0,
                    last == kOriginal ? border : size.width - border, size.height);
    cairo_clip(cairo);
    cairo_scale(cairo, 1.0 / scale(), 1.0 / scale());
    draw_sheets(cairo, last);
    if (outlined_) outline_.draw(cairo, viewport_);
    cairo_restore(cairo);
  }
  if (held_) {
    draw_tag(area_, cairo, tr("Before"), kHandlePixels, 0);
  } else if (divided_) {
    draw_divider(cairo);
  }
  if (pins_ != nullptr && !held_) pins_->draw(cairo, viewport_, scale());
  if (progress_) {
    cairo_set_source_rgb(cairo, 1, 0.6, 0);
    cairo_rectangle(cairo, 0, 0, std::lerp(4 * kHandlePixels, size.width, *progress_),
                    kProgressPixels);
    cairo_fill(cairo);
  }
  if (!gtk_widget_has_focus(area_)) return;
  cairo_set_source_rgb(cairo, 0.35, 0.6, 0.95);
  cairo_rectangle(cairo, 0, 0, size.width, size.height);
  cairo_stroke(cairo);
}

}  // namespace strata::host
