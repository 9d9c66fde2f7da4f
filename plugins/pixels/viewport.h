// Which part of a picture a preview shows, and how large. It knows nothing of GTK.
#pragma once

#include "common/image/rect.h"

namespace strata::host {

struct Point {
  double x = 0;
  double y = 0;
};

// The screen's lengths are in its own pixels, from the corner of the view.
class Viewport {
 public:
  static constexpr double kLargestZoom = 4;

  // It starts with `subject` fitted, and can be moved over all of `bounds`.
  Viewport(const Rect& subject, const Rect& bounds) : subject_(subject), bounds_(bounds) {}

  void resize(int width, int height);
  Point middle() const { return {width_ / 2.0, height_ / 2.0}; }

  double zoom() const { return zoom_; }
  bool fitted() const { return fitted_; }
  void fit();
  // The picture's point under `anchor` stays there, as far as the borders allow.
  void zoom_to(double zoom, const Point& anchor);
  // To the next larger usual zoom, or for −1 the next smaller.
  void step(int direction, const Point& anchor);
  // To 100%, or from there back to what it was.
  void toggle_actual_size(const Point& anchor);
  void pan(double dx, double dy);

  Point to_screen(const Point& in_picture) const;
  Point to_picture(const Point& on_screen) const;
  // How often the picture can be halved and still have a pixel for each of the screen's.
  int octaves() const;
  // The pixels that show. Its corner lies on the grid of those halvings.
  Rect visible() const;

 private:
  double fitting_zoom() const;
  void keep_inside();

  Rect subject_;
  Rect bounds_;
  int width_ = 1;
  int height_ = 1;
  double zoom_ = 1;
  double zoom_before_ = 0;  // Before 100%; 0 for fitted.
  bool fitted_ = true;
  Point corner_;  // Where the picture's origin lies on the screen.
};

}  // namespace strata::host
