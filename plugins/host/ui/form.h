// A filter's settings as GIMP's own widgets. gimp2/ and gimp3/ each implement it.
#pragma once

#include <libgimp/gimp.h>
#if STRATA_GIMP_API == 2
// 2.10 adds GTK 3's names to GTK 2 in a header that forgets its C linkage.
#include <gtk/gtk.h>
extern "C" {
#include <libgimp/gimpui.h>
}
#else
#include <libgimp/gimpui.h>
#endif

#include <functional>
#include <optional>

#include "plugins/host/document/target.h"

namespace strata::host {

class Form {
 public:
  virtual ~Form() = default;

  Settings settings() const;
  const Filter& filter() const { return values().filter(); }
  virtual void set(const Parameter& parameter, double value) = 0;
  // All that belong to no picture, as one change.
  void assign(const Settings& settings);
  // What the user has kept with GIMP 3's own button, which our presets have replaced.
  virtual std::optional<Settings> saved_by_gimp() const { return {}; }

  // The points are kept here, where no last values and no saved settings can take them up.
  struct Point {
    const char* parameter;
    Pin pin;
  };
  const std::vector<Point>& points() const { return points_; }
  void set_points(std::vector<Point> points);

  // A control that stays in step with the setting. Its label, if it is apart, joins `labels`.
  virtual GtkWidget* control(const Parameter& parameter, GtkSizeGroup* labels) = 0;

  // A slider for the parameter that is tied to nothing.
  struct Slider {
    GtkWidget* widget;
    GtkAdjustment* adjustment;
  };
  virtual Slider slider(const Parameter& parameter, GtkSizeGroup* labels) = 0;

  std::function<void()> on_change = [] {};

 private:
  // The settings less the points.
  virtual Settings values() const = 0;

  std::vector<Point> points_;
};

// It wraps at about that many pixels.
GtkWidget* wrapping_label(const char* text, int width);

// `control` with a label on its left.
GtkWidget* labelled(const char* label, GtkWidget* control, GtkSizeGroup* labels);

// Each at its own size.
void pack(GtkWidget* box, std::initializer_list<GtkWidget*> children);

GtkWidget* button(const char* label, const char* tooltip, std::function<void()> clicked);
GtkWidget* icon_button(const char* icon, const char* tooltip, std::function<void()> clicked);

// What went wrong in `work`, or nothing.
std::string failure_of(const std::function<void()>& work);
// As GIMP's message, unless it is empty.
void tell(const std::string& message);

// For a parameter with choices. `chosen` gets the value.
GtkComboBox* choice_combo_box(const Parameter& parameter, std::function<void(double)> chosen);

// Gives GIMP's list of layers an entry for none, whose id is −1.
GtkWidget* layer_combo_box(GtkWidget* combo, const Parameter& parameter);
int chosen_in(GtkWidget* layer_combo);

// A widget that `draw` paints. A side of −1 takes what there is.
GtkWidget* canvas(int width, int height, std::function<void(cairo_t*)> draw);
Rect size_of(GtkWidget* widget);

// Calls `handler` on a signal of any kind, for as long as `instance` lives.
gulong connect(gpointer instance, const char* signal, std::function<void()> handler);

}  // namespace strata::host
