// How a layer stores its pixels, and the way from there to what the methods see and back.
#pragma once

#include <babl/babl.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>

#include "common/base/recycler.h"
#include "common/image/rect.h"

namespace strata::host {

// babl makes a format or a fish when it is first asked for, and is not safe against two threads
// that do so at once. So all of ours are asked for through these. A null space is sRGB.
const Babl* format_in(const Babl* space, const char* encoding);
const Babl* fish_between(const Babl* from, const Babl* to);

// Interleaved pixels in a babl format.
class Pixels {
 public:
  Pixels() = default;
  // Uninitialised. Throws std::bad_alloc.
  Pixels(const Rect& rect, const Babl* format);

  const Rect& rect() const { return rect_; }
  const Babl* format() const { return format_; }
  int pixel_bytes() const { return pixel_bytes_; }
  int stride() const { return rect_.width * pixel_bytes_; }

  // In the coordinates of rect().
  std::byte* at(int x, int y) { return bytes_.get() + offset(x, y); }
  const std::byte* at(int x, int y) const { return bytes_.get() + offset(x, y); }
  std::byte* data() { return bytes_.get(); }
  const std::byte* data() const { return bytes_.get(); }

 private:
  ptrdiff_t offset(int x, int y) const {
    return (ptrdiff_t{y - rect_.y} * rect_.width + (x - rect_.x)) * pixel_bytes_;
  }

  Rect rect_;
  const Babl* format_ = nullptr;
  int pixel_bytes_ = 0;
  std::unique_ptr<std::byte, GiveBlockBack> bytes_;
};

enum class Curve { kLinear, kProfile, kPerceptual };

// "Native" floats are the stored values unchanged, in the layer's own curve and space.
// "Perceptual" floats have the same primaries and sRGB's curve.
class Encoding {
 public:
  explicit Encoding(const Babl* format);

  const Babl* format() const { return format_; }
  Curve curve() const { return curve_; }
  int channels() const { return channels_; }
  bool has_alpha() const { return has_alpha_; }
  int components() const { return channels_ + (has_alpha_ ? 1 : 0); }
  // 255 or 65535; 0 for the precisions that are handled as floats.
  int largest_code() const { return largest_code_; }
  // Whether values stop at 0 and 1.
  bool bounded() const { return bounded_; }
  // GIMP does not clip between layers, so one that adds must stop where stored pixels would.
  float storable(float value) const { return bounded_ ? std::clamp(value, 0.0F, 1.0F) : value; }

  Encoding with_alpha(bool alpha) const;
  // Outside sRGB, babl adds or drops alpha by way of linear light, which costs a few 16-bit codes.
  // So there GIMP composites a layer exactly only if it has an alpha channel, even an opaque one.
  bool needs_alpha() const { return babl_format_get_space(format_) != babl_space("sRGB"); }

  // Between stored pixels and native floats, `components()` to a pixel.
  void unpack(const std::byte* stored, float* native, int pixels) const;
  void pack(const float* native, std::byte* stored, int pixels) const;

  // The same with a row for each component.
  void unpack_apart(const std::byte* stored, const std::array<float*, 4>& rows, int pixels) const;
  void pack_apart(const std::array<const float*, 4>& rows, std::byte* stored, int pixels) const;

  // In place, on any number of colour values.
  void to_perceptual(float* values, int count) const;
  void to_native(float* values, int count) const;
  bool is_perceptual() const { return to_perceptual_ == nullptr; }

 private:
  const Babl* format_;
  Curve curve_ = Curve::kLinear;
  int channels_;
  bool has_alpha_;
  int largest_code_ = 0;
  bool bounded_ = false;
  bool single_ = false;  // Whether it stores floats.
  const Babl* unpack_ = nullptr;
  const Babl* pack_ = nullptr;
  const Babl* to_perceptual_ = nullptr;
  const Babl* to_native_ = nullptr;
};

// Between a layer's stored colour values and those of another curve, in place.
class CurveChange {
 public:
  CurveChange(const Encoding& stored, Curve curve);

  bool is_none() const { return forth_ == nullptr; }
  void forth(float* values, int count) const;
  void back(float* values, int count) const;

 private:
  const Babl* forth_ = nullptr;
  const Babl* back_ = nullptr;
};

// A copy of `rect`, whose corner becomes the origin.
Pixels cut_out(const Pixels& pixels, const Rect& rect);

// Adds an opaque alpha channel or drops it, and keeps the colours to the bit.
Pixels with_alpha(Pixels pixels, bool alpha);

}  // namespace strata::host
