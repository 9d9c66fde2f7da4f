#include "plugins/pixels/viewport.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace strata::host {

void Viewport::resize(int width, int height) {
  corner_ = {corner_.x + (width - width_) / 2.0, corner_.y + (height - height_) / 2.0};
  width_ = std::max(1, width);
  height_ = std::max(1, height);
  if (fitted_ || zoom_ < std::min(1.0, fitting_zoom())) return fit();
  keep_inside();
}

// A small picture is enlarged only by whole numbers, which keeps its pixels alike.
double Viewport::fitting_zoom() const {
  const double zoom = std::min(1.0 * width_ / subject_.width, 1.0 * height_ / subject_.height);
  return zoom < 1 ? zoom : std::min(std::floor(zoom), kLargestZoom);
}

void Viewport::fit() {
  fitted_ = true;
  zoom_ = fitting_zoom();
  corner_ = {middle().x - zoom_ * (subject_.x + subject_.width / 2.0),
             middle().y - zoom_ * (subject_.y + subject_.height / 2.0)};
  keep_inside();
}

void Viewport::zoom_to(double zoom, const Point& anchor) {
  if (fitting_zoom() < 1 && zoom <= fitting_zoom()) return fit();
  zoom = std::clamp(zoom, std::min(1.0, fitting_zoom()), kLargestZoom);
  corner_ = {anchor.x + (corner_.x - anchor.x) * zoom / zoom_,
             anchor.y + (corner_.y - anchor.y) * zoom / zoom_};
  zoom_ = zoom;
  fitted_ = false;
  keep_inside();
}

void Viewport::step(int direction, const Point& anchor) {
  constexpr std::array kZooms{0.0,     1 / 64.0, 1 / 32.0, 1 / 16.0, 1 / 12.0,
                              1 / 8.0, 1 / 6.0,  1 / 4.0,  1 / 3.0,  1 / 2.0,
                              2 / 3.0, 1.0,      2.0,      3.0,      kLargestZoom};
  // A smaller step would not be seen.
  constexpr double kLeastRatio = 1.1;
  const auto next = direction > 0 ? std::ranges::upper_bound(kZooms, zoom_ * kLeastRatio)
                                  : std::ranges::lower_bound(kZooms, zoom_ / kLeastRatio) - 1;
  zoom_to(next == kZooms.end() ? kLargestZoom : *next, anchor);
}

void Viewport::toggle_actual_size(const Point& anchor) {
  if (zoom_ == 1) return zoom_before_ == 0 ? fit() : zoom_to(zoom_before_, anchor);
  zoom_before_ = fitted_ ? 0 : zoom_;
  zoom_to(1, anchor);
}

void Viewport::pan(double dx, double dy) {
  const Point before = corner_;
  corner_ = {corner_.x + dx, corner_.y + dy};
  keep_inside();
  fitted_ = fitted_ && corner_.x == before.x && corner_.y == before.y;
}

// On whole pixels, so that 100% is not resampled.
void Viewport::keep_inside() {
  const auto inside = [this](double corner, int start, int length, int screen) {
    const double spare = screen - zoom_ * length, first = corner + zoom_ * start;
    return std::round((spare > 0 ? spare / 2 : std::clamp(first, spare, 0.0)) - zoom_ * start);
  };
  corner_ = {inside(corner_.x, bounds_.x, bounds_.width, width_),
             inside(corner_.y, bounds_.y, bounds_.height, height_)};
}

Point Viewport::to_screen(const Point& in_picture) const {
  return {corner_.x + zoom_ * in_picture.x, corner_.y + zoom_ * in_picture.y};
}

Point Viewport::to_picture(const Point& on_screen) const {
  return {(on_screen.x - corner_.x) / zoom_, (on_screen.y - corner_.y) / zoom_};
}

int Viewport::octaves() const {
  return std::max(0, static_cast<int>(std::floor(1e-9 - std::log2(zoom_))));
}

Rect Viewport::visible() const {
  const int grid = 1 << octaves();
  const auto first = [&](double corner, int origin) {
    return origin + grid * static_cast<int>(std::floor((-corner / zoom_ - origin) / grid));
  };
  const int left = first(corner_.x, bounds_.x), top = first(corner_.y, bounds_.y);
  const auto length = [&](double corner, int screen, int start) {
    return round_up(static_cast<int>(std::ceil((screen - corner) / zoom_)) - start, grid);
  };
  return Rect{left, top, length(corner_.x, width_, left), length(corner_.y, height_, top)}
      .intersection(bounds_);
}

}  // namespace strata::host
