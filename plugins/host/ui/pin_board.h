// The points that the user has set, as pins over the preview.
#pragma once

#include <optional>

#include "plugins/host/ui/form.h"
#include "plugins/pixels/viewport.h"

namespace strata::host {

// Places are in the picture's pixels.
class PinBoard {
 public:
  PinBoard(Form& form, std::shared_ptr<const Target> target);

  // The pins stay on their places in the image, as far as this has those.
  void set_target(std::shared_ptr<const Target> target);

  // Says how to point, and has a button that removes all pins.
  GtkWidget* row() const { return row_; }
  void settings_changed();
  void show(std::shared_ptr<const Survey> survey) { survey_ = std::move(survey); }

  bool is_pin_at(const Point& place, double reach) const { return nearest(place, reach) >= 0; }
  // Makes the pin within reach the chosen one. Returns whether there is one.
  bool choose_at(const Point& place, double reach);
  // Nothing is added off the picture or on transparency.
  bool add(const Point& place, bool unlike);
  // These act on the chosen pin. One that is moved off the picture stays where it was.
  void move_to(const Point& place);
  void remove();

  // Returns whether it was one of the pins' keys.
  bool press_key(const GdkEventKey& key, const Viewport& viewport);
  // `scale` is the screen's pixels for one of cairo's.
  void draw(cairo_t* cairo, const Viewport& viewport, int scale) const;

  std::function<void()> on_redraw = [] {};

 private:
  int nearest(const Point& place, double reach) const;
  std::optional<Pin> pixel_at(const Point& place) const;

  Form& form_;
  std::shared_ptr<const Target> target_;
  std::shared_ptr<const Survey> survey_;
  GtkWidget* clear_;
  GtkWidget* row_;
  int chosen_ = -1;
};

}  // namespace strata::host
