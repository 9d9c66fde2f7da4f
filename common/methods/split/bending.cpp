#include "common/methods/split/bending.h"

#include <atomic>

#include "common/image/pointwise.h"

namespace strata {
namespace {

bool leaves_range(const Image& image) {
  int count = 0;
  for (const Plane& plane : image) {
    for (int y = 0; y < plane.height(); ++y) {
      const float* row = plane.row(y);
      for (int x = 0, width = plane.width(); x < width; ++x)
        count += std::abs(row[x] - 0.5F) > 0.5F ? 1 : 0;
    }
  }
  return count > 0;
}

// The picture as the networks may see it.
class Bent final : public Picture {
 public:
  explicit Bent(const Picture& picture) : picture_(picture) {}

  Rect bounds() const override { return picture_.bounds(); }
  int channels() const override { return picture_.channels(); }
  Image read(const Rect& rect, const Context& context) const override {
    Image image = picture_.read(rect, context);
    if (!leaves_range(image)) return image;
    was_bent = true;
    for (Plane& plane : image) transform_into(plane, context.quiet(), bend, plane);
    return image;
  }

  mutable std::atomic<bool> was_bent = false;

 private:
  const Picture& picture_;
};

}  // namespace

Image through_bending(const Picture& picture, const Rect& wanted, const Context& context,
                      const std::function<Image(const Picture& bent)>& texture_of) {
  const Bent bent(picture);
  Image texture = texture_of(bent);
  if (bent.was_bent) update_from(bent, wanted, texture, context.quiet(), unbend_texture);
  return texture;
}

}  // namespace strata
