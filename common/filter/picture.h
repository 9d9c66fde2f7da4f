// A filter's input.
#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"
#include "common/image/tiling.h"

namespace strata {

// The pixels stay in the host's format, and a filter reads the parts that it needs. Reading is safe
// from any thread.
class Picture {
 public:
  virtual ~Picture() = default;

  virtual Rect bounds() const = 0;
  virtual int channels() const = 0;
  // The bounds of the selection; without one, bounds().
  virtual Rect selected() const { return bounds(); }

  // Perceptually encoded and finite. Transparent or invalid pixels continue those around them.
  virtual Image read(const Rect& rect, const Context& context) const = 0;
  // How much each pixel is visible and selected, from 0 to 1.
  virtual Plane coverage(const Rect& rect) const { return {rect.width, rect.height, 1}; }

  // `region` with a margin, inside the bounds. The corner lies on a multiple of `grid`, so that
  // the pyramids of different regions line up.
  Rect around(const Rect& region, int margin, int grid = 1) const {
    const Rect rect = region.grown(margin).intersection(bounds());
    const int dx = (rect.x - bounds().x) % grid;
    const int dy = (rect.y - bounds().y) % grid;
    return {rect.x - dx, rect.y - dy, rect.width + dx, rect.height + dy};
  }
};

// An image in memory as a filter's input.
class ImagePicture final : public Picture {
 public:
  explicit ImagePicture(const Image& image) : image_(image) {}

  Rect bounds() const override { return image_.bounds(); }
  int channels() const override { return image_.channels(); }
  Image read(const Rect& rect, const Context& /*context*/) const override {
    return crop(image_, rect);
  }

 private:
  const Image& image_;
};

}  // namespace strata
