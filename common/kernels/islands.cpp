#include "common/kernels/islands.h"

#include "common/image/pin.h"

namespace strata {

Islands::Islands(const Plane& plane) : width_(plane.width()), labels_(plane.bounds().area(), -1) {
  Pins waiting;
  const auto join = [&](int x, int y) {
    int& label = labels_[ptrdiff_t{y} * width_ + x];
    if (label >= 0 || !(plane.at(x, y) > 0)) return;
    if (waiting.empty()) islands_.emplace_back();
    label = static_cast<int>(islands_.size()) - 1;
    waiting.push_back({x, y});
  };
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < width_; ++x) {
      join(x, y);
      for (size_t next = 0; next < waiting.size(); ++next) {
        const Rect pixel{waiting[next].x, waiting[next].y, 1, 1};
        islands_.back() = {islands_.back().bounds.joined(pixel), islands_.back().area + 1};
        const Rect around = pixel.grown(1).intersection(plane.bounds());
        for (int v = around.y; v < around.bottom(); ++v) {
          for (int u = around.x; u < around.right(); ++u) join(u, v);
        }
      }
      waiting.clear();
    }
  }
}

}  // namespace strata
