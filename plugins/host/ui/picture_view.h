// The widget that shows a preview's frames, and is zoomed, panned and divided. GIMP's own zoom
// preview cannot compare, and reads the layer, which may be gone.
#pragma once

#include <array>
#include <optional>

#include "plugins/host/ui/monitor_colours.h"
#include "plugins/host/ui/pin_board.h"
#include "plugins/host/ui/selection_outline.h"

namespace strata::host {

class PictureView {
 public:
  // Each lies over the one before, where it has pixels.
  enum Sheet { kWhole, kOriginal, kFiltered, kSheets };

  PictureView(const Rect& subject, const Source& source);

  // It must live until the next. The zoom stays if its size is the same.
  void set_source(const Rect& subject, const Source& source);

  GtkWidget* widget() const { return area_; }
  const Viewport& viewport() const { return viewport_; }

  void show(Sheet sheet, const Pixels& frame, int octaves);
  void clear(Sheet sheet);
  bool has(Sheet sheet) const { return sheets_[sheet].has_value(); }

  // From 0 to 1, or nothing once what shows is final.
  void show_progress(std::optional<double> progress);

  // From then on a click sets a pin.
  void set_pins(PinBoard& pins);

  void fit();
  void actual_size();
  void step(int direction);
  // The original is on the divider's left.
  void set_divided(bool divided);
  void hold_original(bool held);

  // The keys for the zoom, with Ctrl or while the view has the focus. Returns whether it was one.
  bool zoom_by_key(guint key);

  // After other pixels have come into view, or the monitor has changed.
  std::function<void()> on_moved = [] {};

 private:
  struct Shown {
    Surface surface;
    Rect rect;
    int octaves;
  };
  enum class Drag { kNothing, kPicture, kDivider, kPin };

  int scale() const;
  void moved();
  bool handle(const GdkEvent& event);
  bool press_key(const GdkEventKey& key);
  void scroll(const GdkEventScroll& wheel);
  void follow_pinches();
  bool near_divider(double x) const;
  Point in_picture(double x, double y) const;
  double pin_reach() const;
  void point_at(double x, double y);
  void press(const GdkEventButton& button);
  void drag_to(double x, double y);
  void draw(cairo_t* cairo) const;
  void draw_sheets(cairo_t* cairo, Sheet last) const;
  void draw_divider(cairo_t* cairo) const;

  GtkWidget* area_;
  Rect bounds_;
  Viewport viewport_;
  MonitorColours colours_;
  mutable SelectionOutline outline_;
  std::array<std::optional<Shown>, kSheets> sheets_;
  std::optional<double> progress_ = 0;
  bool divided_ = false;
  double divider_ = 0.5;  // As a share of the width.
  bool held_ = false;
  bool outlined_ = true;
  Drag drag_ = Drag::kNothing;
  Point pointer_;
  bool dragged_ = false;  // Since the button went down.
  PinBoard* pins_ = nullptr;
  double pinched_from_ = 1;  // The zoom.
  bool pinned_ = false;      // By the last click.
};

}  // namespace strata::host
