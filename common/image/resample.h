// Changing an image's size, with mirrored borders.
#pragma once

#include "common/image/context.h"
#include "common/image/pin.h"
#include "common/image/plane.h"

namespace strata {

enum class Kernel {
  kLinear,  // Never overshoots.
  kCubic,   // Catmull-Rom.
};

// Each pixel of the result spans `step` pixels of `in`, counted from the corner. When reducing, the
// kernel widens so that nothing aliases.
Plane resample(const Plane& in, int width, int height, double step, Kernel kernel,
               const Context& context);
Image resample(const Image& in, int width, int height, double step, Kernel kernel,
               const Context& context);

// `rect` of such a result, where `in` is the part of the input from `corner` on.
Plane resample_part(const Plane& in, const Pin& corner, const Rect& rect, double step,
                    Kernel kernel, const Context& context);

// With a step of its own each way.
Plane stretch(const Plane& in, int width, int height, double step_across, double step_down,
              Kernel kernel, const Context& context);

template <class PlaneOrImage>
PlaneOrImage reduce(const PlaneOrImage& in, int factor, const Context& context,
                    Kernel kernel = Kernel::kCubic) {
  return resample(in, divide_up(in.width(), factor), divide_up(in.height(), factor), factor, kernel,
                  context);
}

// The reverse of reduce(), back to the size of `bounds`.
template <class PlaneOrImage>
PlaneOrImage enlarge(const PlaneOrImage& in, int factor, const Rect& bounds, const Context& context,
                     Kernel kernel = Kernel::kCubic) {
  return resample(in, bounds.width, bounds.height, 1.0 / factor, kernel, context);
}

// Bilinear, at any position; pixel centres are whole numbers.
float sample_at(const Plane& plane, float x, float y);
// The same with six Lanczos taps each way, which keeps the contrast of fine detail.
float sample_sharply_at(const Plane& plane, float x, float y);

}  // namespace strata
