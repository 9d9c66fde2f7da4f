#pragma once

#include "common/image/picture.h"
#include "tools/lab/patterns.h"

namespace strata::lab {

// An image in memory, of which a rectangle is selected.
class Selected final : public Picture {
 public:
  Selected(const Image& image, const Rect& selection) : image_(image), selection_(selection) {}

  Rect bounds() const override { return image_.bounds(); }
  int channels() const override { return image_.channels(); }
  Rect selected() const override { return selection_; }
  Image read(const Rect& rect, const Context& /*context*/) const override {
    return crop(image_, rect);
  }
  Plane coverage(const Rect& rect) const override {
    return draw(rect.width, rect.height, [&](int x, int y) {
      return selection_.contains({rect.x + x, rect.y + y, 1, 1});
    });
  }

 private:
  const Image& image_;
  Rect selection_;
};

// An image in memory, of which a mask of its size is selected.
class Masked final : public Picture {
 public:
  Masked(const Image& image, const Plane& mask) : image_(image), mask_(mask) {
    for (int y = 0; y < mask.height(); ++y) {
      for (int x = 0; x < mask.width(); ++x) {
        if (mask.at(x, y) > 0) selected_ = selected_.joined({x, y, 1, 1});
      }
    }
  }

  Rect bounds() const override { return image_.bounds(); }
  int channels() const override { return image_.channels(); }
  Rect selected() const override { return selected_; }
  bool has_selection() const override { return true; }
  Image read(const Rect& rect, const Context& /*context*/) const override {
    return crop(image_, rect);
  }
  Plane coverage(const Rect& rect) const override { return crop(mask_, rect); }

 private:
  const Image& image_;
  const Plane& mask_;
  Rect selected_;
};

}  // namespace strata::lab
