// A filter's input.
#pragma once

#include <memory>
#include <string>

#include "common/image/context.h"
#include "common/image/plane.h"
#include "common/image/tiling.h"

namespace strata {

// What a method needs around a region: a margin, and a corner on a multiple of `grid`, so that the
// pyramids of different regions line up.
struct Reach {
  int margin = 0;
  int grid = 1;
};

inline Rect surroundings(const Rect& region, const Reach& reach, const Rect& bounds) {
  const Rect rect = region.grown(reach.margin).intersection(bounds);
  const int dx = (rect.x - bounds.x) % reach.grid;
  const int dy = (rect.y - bounds.y) % reach.grid;
  return {rect.x - dx, rect.y - dy, rect.width + dx, rect.height + dy};
}

// The pixels stay in the host's format, and a filter reads the parts that it needs. Reading is safe
// from any thread.
class Picture {
 public:
  virtual ~Picture() = default;

  virtual Rect bounds() const = 0;
  virtual int channels() const = 0;
  // The bounds of the selection; without one, bounds().
  virtual Rect selected() const { return bounds(); }
  virtual bool has_selection() const { return selected() != bounds(); }

  // 0 if it is not known.
  virtual double pixels_per_inch() const { return 0; }

  // Perceptually encoded and finite. Transparent or invalid pixels continue those around them.
  virtual Image read(const Rect& rect, const Context& context) const = 0;
  // How much each pixel is visible, from 0 to 1; and how much it is visible and selected.
  virtual Plane visibility(const Rect& rect) const { return {rect.width, rect.height, 1}; }
  virtual Plane coverage(const Rect& rect) const { return visibility(rect); }
  // Its alpha. One that is faint, but clear enough to have a colour, is wholly visible.
  virtual Plane opacity(const Rect& rect) const { return visibility(rect); }
  // How much it is selected, visible or not.
  virtual Plane selection(const Rect& rect) const { return coverage(rect); }

  Rect around(const Rect& region, const Reach& reach) const {
    return surroundings(region, reach, bounds());
  }
};

// image = f(the picture's value, image) at each pixel, where the image shows `rect` of the picture.
template <class Function>
void update_from(const Picture& picture, const Rect& rect, Image& image, const Context& context,
                 Function f) {
  for_tiles(rect, 256, context, [&](const Rect& tile, int /*worker*/) {
    const Image part = picture.read(tile, context.serial());
    for (int c = 0; c < image.channels(); ++c) {
      for (int y = 0; y < tile.height; ++y) {
        const float* from = part[c].row(y);
        float* to = image[c].row(tile.y - rect.y + y) + tile.x - rect.x;
        for (int x = 0, width = tile.width; x < width; ++x) to[x] = f(from[x], to[x]);
      }
    }
  });
}

struct NamedPicture {
  std::string name;
  std::shared_ptr<const Picture> picture;
};

// An image in memory as a filter's input.
class ImagePicture final : public Picture {
 public:
  explicit ImagePicture(const Image& image) : image_(image) {}

  Rect bounds() const override { return image_.bounds(); }
  int channels() const override { return image_.channels(); }
  Image read(const Rect& rect, const Context& context) const override {
    return crop(image_, rect, context);
  }

 private:
  const Image& image_;
};

// A part of a picture, as if it ended there.
class Excerpt final : public Picture {
 public:
  Excerpt(const Picture& picture, const Rect& part) : picture_(picture), part_(part) {}

  Rect bounds() const override { return part_; }
  int channels() const override { return picture_.channels(); }
  Rect selected() const override { return picture_.selected().intersection(part_); }
  Plane visibility(const Rect& rect) const override { return picture_.visibility(rect); }
  Image read(const Rect& rect, const Context& context) const override {
    return picture_.read(rect, context);
  }

 private:
  const Picture& picture_;
  Rect part_;
};

}  // namespace strata
