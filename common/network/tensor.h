#pragma once

#include <algorithm>

#include "common/image/plane.h"

namespace strata {

// Features with their channels interleaved, inside a frame of zeros one pixel wide.
class Tensor {
 public:
  // Clears the frame; the features are uninitialised.
  void reshape(int width, int height, int channels) {
    width_ = width;
    height_ = height;
    channels_ = channels;
    values_.reshape((width + 2) * channels, height + 2);
    for (const int y : {-1, height}) std::fill_n(at(-1, y), values_.width(), 0.0F);
    for (int y = 0; y < height; ++y) {
      for (const int x : {-1, width}) std::fill_n(at(x, y), channels, 0.0F);
    }
  }
  void clear() { values_.fill(0); }

  int width() const { return width_; }
  int height() const { return height_; }
  int channels() const { return channels_; }
  ptrdiff_t stride() const { return values_.stride(); }

  float* at(int x, int y) { return values_.row(y + 1) + (x + 1) * channels_; }
  const float* at(int x, int y) const { return values_.row(y + 1) + (x + 1) * channels_; }

 private:
  Plane values_;
  int width_ = 0;
  int height_ = 0;
  int channels_ = 0;
};

}  // namespace strata
