// A picture's samples in memory, in one of the types that GIMP has.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <vector>

#include "common/base/memory.h"

namespace strata::batch {

class Raster {
 public:
  struct Shape {
    int width = 0, height = 0;
    int colours = 0;
    bool alpha = false;  // After the colours, which are not multiplied by it.
    int sample_bytes = 1;
    bool floating = false;

    int samples() const { return colours + (alpha ? 1 : 0); }
    int pixel_bytes() const { return samples() * sample_bytes; }
    int64_t pixels() const { return int64_t{width} * height; }
  };

  // Throws an Error if there is too little memory.
  explicit Raster(const Shape& shape) : shape_(shape) {
    require_memory(shape.pixels() * shape.pixel_bytes());
    bytes_.resize(shape.pixels() * shape.pixel_bytes());
  }

  const Shape& shape() const { return shape_; }
  // Pixels are counted row by row.
  uint8_t* bytes_of(int64_t pixel) { return &bytes_[pixel * shape_.pixel_bytes()]; }
  const uint8_t* bytes_of(int64_t pixel) const { return &bytes_[pixel * shape_.pixel_bytes()]; }

  // Whole numbers run from 0 to 1 here.
  double get(int64_t pixel, int sample) const {
    double value = 0;
    with_type([&]<class Code>(Code code) {
      std::memcpy(&code, bytes_of(pixel) + sample * sizeof code, sizeof code);
      value = code;
      if constexpr (std::is_integral_v<Code>) value /= std::numeric_limits<Code>::max();
    });
    return value;
  }

  void set(int64_t pixel, int sample, double value) {
    with_type([&]<class Code>(Code code) {
      if constexpr (std::is_integral_v<Code>)
        value = std::clamp(value, 0.0, 1.0) * std::numeric_limits<Code>::max() + 0.5;
      code = static_cast<Code>(value);
      std::memcpy(bytes_of(pixel) + sample * sizeof code, &code, sizeof code);
    });
  }

 private:
  template <class Function>
  void with_type(Function call) const {
    if (shape_.floating) return shape_.sample_bytes == 8 ? call(double{}) : call(float{});
    if (shape_.sample_bytes == 4) return call(uint32_t{});
    return shape_.sample_bytes == 2 ? call(uint16_t{}) : call(uint8_t{});
  }

  Shape shape_;
  std::vector<uint8_t> bytes_;
};

}  // namespace strata::batch
