#pragma once

#include <algorithm>

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

template <class List>
const auto& one_of(const List& list, lab::Random& random) {
  return list[random.between(0, static_cast<int>(list.size()) - 1)];
}

// A square of a larger plane, at a random place, in one of its eight symmetries.
class Window {
 public:
  // With `to_border`, it often touches the plane's border.
  Window(const Rect& bounds, int side, lab::Random& random, bool to_border = false) : side_(side) {
    const auto place = [&](int length) {
      const int last = std::max(0, length - side), beyond = to_border ? last / 8 : 0;
      return std::clamp(random.between(-beyond, last + beyond), 0, last);
    };
    x_ = place(bounds.width);
    y_ = place(bounds.height);
    symmetry_ = random.between(0, 7);
  }

  Rect rect() const { return {x_, y_, side_, side_}; }

  // The same place in a plane of twice the size.
  Window doubled() const {
    Window twice = *this;
    for (int* length : {&twice.side_, &twice.x_, &twice.y_}) *length *= 2;
    return twice;
  }

  // For a window on a whole square: the one that turns it back.
  Window undone() const {
    Window back = *this;
    if (symmetry_ == 5 || symmetry_ == 6) back.symmetry_ = 11 - symmetry_;
    return back;
  }

  Plane of(const Plane& plane) const {
    Plane out(side_, side_);
    for (int y = 0; y < side_; ++y) {
      for (int x = 0; x < side_; ++x) {
        const int u = (symmetry_ & 1) != 0 ? side_ - 1 - x : x;
        const int v = (symmetry_ & 2) != 0 ? side_ - 1 - y : y;
        out.at(x, y) =
            symmetry_ < 4 ? plane.mirrored(x_ + u, y_ + v) : plane.mirrored(x_ + v, y_ + u);
      }
    }
    return out;
  }

  Image of(const Image& image) const {
    Image out(0, 0, image.channels());
    for (int c = 0; c < image.channels(); ++c) out[c] = of(image[c]);
    return out;
  }

 private:
  int side_, x_, y_, symmetry_;
};

}  // namespace strata::train
