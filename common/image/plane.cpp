#include "common/image/plane.h"

#include <algorithm>

namespace strata {

static_assert(kBlockAlignment == kMaxLanes * sizeof(float));

void Plane::reshape(int width, int height) {
  // An odd number of cache lines, so that the pixels of a column do not share a cache set.
  const ptrdiff_t stride = ptrdiff_t{divide_up(width, kMaxLanes) | 1} * kMaxLanes;
  const size_t floats = stride * height + 2 * kSlack;
  if (!memory_ || floats > capacity_) {
    memory_.reset();
    memory_.reset(reinterpret_cast<float*>(take_block(floats * sizeof(float))));
    capacity_ = floats;
  }
  stride_ = stride;
  width_ = width;
  height_ = height;
}

void Plane::fill(float value) { std::fill_n(row(0), stride_ * height_, value); }

Plane Plane::copy() const {
  Plane result(width_, height_);
  std::copy_n(row(0), stride_ * height_, result.row(0));
  return result;
}

void Image::reshape(int width, int height, int channels) {
  planes_.resize(channels);
  for (Plane& plane : planes_) plane.reshape(width, height);
}

Image Image::copy() const {
  Image result;
  for (const Plane& plane : planes_) result.planes_.push_back(plane.copy());
  return result;
}

std::vector<View> Image::views(int margin) const {
  std::vector<View> result;
  result.reserve(planes_.size());
  for (const Plane& plane : planes_) result.push_back(plane.view().inset(margin));
  return result;
}

}  // namespace strata
