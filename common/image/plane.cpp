#include "common/image/plane.h"

#include <algorithm>
#include <atomic>
#include <new>

namespace strata {
namespace {

constexpr size_t kLine = kMaxLanes * sizeof(float);
constexpr std::align_val_t kAlignment{kLine};

// Large blocks all start at one place in a page, where the same pixel of every plane would fight
// for one set of the cache. So each skips some lines, and notes how many just before its start.
float* allocate(size_t bytes) {
  static std::atomic<unsigned> count = 0;
  const size_t lines = bytes < 256 * kLine ? 1 : 1 + count++ * 27 % 64;
  auto* start =
      static_cast<std::byte*>(::operator new(bytes + lines * kLine, kAlignment)) + lines * kLine;
  start[-1] = static_cast<std::byte>(lines);
  return reinterpret_cast<float*>(start);
}

}  // namespace

void Plane::Free::operator()(float* memory) const {
  auto* start = reinterpret_cast<std::byte*>(memory);
  ::operator delete(start - std::to_integer<size_t>(start[-1]) * kLine, kAlignment);
}

void Plane::reshape(int width, int height) {
  // An odd number of cache lines, so that the pixels of a column do not share a cache set.
  const ptrdiff_t stride = ptrdiff_t{divide_up(width, kMaxLanes) | 1} * kMaxLanes;
  const size_t floats = stride * height + 2 * kSlack;
  if (!memory_ || floats > capacity_) {
    memory_.reset();
    memory_.reset(allocate(floats * sizeof(float)));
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
