// Pixel-by-pixel arithmetic for steps that are too light to deserve a kernel of their own.
#pragma once

#include <algorithm>
#include <span>

#include "common/base/wide_loops.h"
#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// out = f(a, …) at each pixel. `out` has the inputs' size, and may be one of them.
template <class Function, class... Planes>
void transform_into(Plane& out, const Context& context, Function f, const Planes&... in) {
  const int width = out.width();
  context.for_rows(width, out.height(), [&](int y) {
    wide_loops([&] {
      [width, &f](float* to, const auto*... from) {
        for (int x = 0; x < width; ++x) to[x] = f(from[x]...);
      }(out.row(y), in.row(y)...);
    });
  });
}

template <class Function, class... Planes>
Plane transform(const Context& context, Function f, const Plane& first, const Planes&... others) {
  Plane out(first.width(), first.height());
  transform_into(out, context, f, first, others...);
  return out;
}

inline std::ranges::min_max_result<float> range_of(const Plane& plane) {
  std::ranges::min_max_result<float> range{plane.at(0, 0), plane.at(0, 0)};
  for (int y = 0; y < plane.height(); ++y) {
    const auto [least, most] = std::ranges::minmax(std::span(plane.row(y), plane.width()));
    range = {std::min(range.min, least), std::max(range.max, most)};
  }
  return range;
}

inline Image difference(const Image& a, const Image& b, const Context& context) {
  Image out = image_like(a);
  for (int c = 0; c < a.channels(); ++c) transform_into(out[c], context, std::minus(), a[c], b[c]);
  return out;
}

// From 0 at `low` smoothly to 1 at `high`.
inline float smooth_step(float value, float low, float high) {
  const float t = std::min(1.0F, std::max(0.0F, (value - low) / (high - low)));
  return t * t * (3 - 2 * t);
}

// Rec. 601's.
constexpr float luma(float r, float g, float b) { return 0.299F * r + 0.587F * g + 0.114F * b; }

// The luma; for a grey image, a copy.
inline Plane brightness(const Image& image, const Context& context) {
  if (image.channels() == 1) return image[0].copy();
  return transform(
      context, [](float r, float g, float b) { return luma(r, g, b); }, image[0], image[1],
      image[2]);
}

}  // namespace strata
