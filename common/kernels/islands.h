// The connected parts of a mask.
#pragma once

#include <vector>

#include "common/image/plane.h"

namespace strata {

// The pixels above 0, joined across sides and corners. They are numbered in reading order.
class Islands {
 public:
  struct Island {
    Rect bounds;
    int64_t area = 0;
  };

  explicit Islands(const Plane& plane);

  const std::vector<Island>& all() const { return islands_; }
  // An index into those, or −1.
  int at(int x, int y) const { return labels_[ptrdiff_t{y} * width_ + x]; }

 private:
  int width_;
  std::vector<int> labels_;
  std::vector<Island> islands_;
};

}  // namespace strata
