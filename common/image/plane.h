// Pixels as the methods see them: one plane of floats per channel.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "common/base/recycler.h"
#include "common/image/rect.h"

namespace strata {

// No kernel uses a wider vector than this many floats.
inline constexpr int kMaxLanes = 16;

// Read-only access to a rectangle of a plane.
struct View {
  const float* origin = nullptr;
  ptrdiff_t stride = 0;
  int width = 0;
  int height = 0;

  const float* row(int y) const { return origin + y * stride; }
  View part(const Rect& rect) const {
    return {row(rect.y) + rect.x, stride, rect.width, rect.height};
  }
  View inset(int margin) const { return part(Rect{0, 0, width, height}.grown(-margin)); }
};

// One channel. Rows are aligned and padded to whole vectors, so a kernel may write a vector at any
// multiple of its length inside a row, and read one that starts up to kMaxLanes outside it.
class Plane {
 public:
  Plane() = default;
  // The pixels are uninitialised. Throws std::bad_alloc.
  Plane(int width, int height) { reshape(width, height); }
  Plane(int width, int height, float value) : Plane(width, height) { fill(value); }

  // Changes the size and forgets the pixels. Memory is reused, which suits scratch planes.
  void reshape(int width, int height);
  void fill(float value);
  Plane copy() const;

  int width() const { return width_; }
  int height() const { return height_; }
  Rect bounds() const { return {0, 0, width_, height_}; }
  bool empty() const { return bounds().empty(); }
  ptrdiff_t stride() const { return stride_; }

  float* row(int y) { return memory_.get() + kSlack + y * stride_; }
  const float* row(int y) const { return memory_.get() + kSlack + y * stride_; }
  float& at(int x, int y) { return row(y)[x]; }
  float at(int x, int y) const { return row(y)[x]; }
  float mirrored(int x, int y) const { return at(mirror(x, width_), mirror(y, height_)); }

  View view() const { return {row(0), stride_, width_, height_}; }

 private:
  static constexpr int kSlack = 2 * kMaxLanes;

  std::unique_ptr<float, GiveBlockBack> memory_;
  size_t capacity_ = 0;
  ptrdiff_t stride_ = 0;
  int width_ = 0;
  int height_ = 0;
};

// Planes of one size. A picture has one (grey) or three (RGB).
class Image {
 public:
  Image() = default;
  Image(int width, int height, int channels) { reshape(width, height, channels); }
  explicit Image(Plane grey) { planes_.push_back(std::move(grey)); }
  Image(Image&&) = default;
  Image& operator=(Image&&) = default;

  void reshape(int width, int height, int channels);
  Image copy() const;

  int channels() const { return static_cast<int>(planes_.size()); }
  int width() const { return planes_.front().width(); }
  int height() const { return planes_.front().height(); }
  Rect bounds() const { return planes_.front().bounds(); }
  bool empty() const { return planes_.empty(); }

  Plane& operator[](int channel) { return planes_[channel]; }
  const Plane& operator[](int channel) const { return planes_[channel]; }
  auto begin() { return planes_.begin(); }
  auto end() { return planes_.end(); }
  auto begin() const { return planes_.begin(); }
  auto end() const { return planes_.end(); }

  // A view of each channel, less a margin on every side.
  std::vector<View> views(int margin = 0) const;

 private:
  std::vector<Plane> planes_;
};

// An uninitialised image with the size and channels of `model`.
inline Image image_like(const Image& model) {
  return {model.width(), model.height(), model.channels()};
}

}  // namespace strata
