#include "common/kernels/luv.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/luv.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

HWY_INLINE Vec linear_from(Vec value) {
  const Vec base = hn::MulAdd(hn::Max(value, splat(0)), splat(1 / 1.055F), splat(0.055F / 1.055F));
  return hn::IfThenElse(hn::Gt(value, splat(0.04045F)), power(base, 2.4F),
                        hn::Mul(value, splat(1 / 12.92F)));
}

HWY_INLINE Vec lightness_from(Vec y) {
  constexpr float kKnee = 216.0F / 24389;
  const Vec root = power(hn::Max(y, splat(kKnee)), 1.0F / 3);
  return hn::IfThenElse(hn::Gt(y, splat(kKnee)), hn::MulSub(root, splat(1.16F), splat(0.16F)),
                        hn::Mul(y, splat(24389.0F / 2700)));
}

HWY_INLINE Vec mix(Vec r, Vec g, Vec b, float of_r, float of_g, float of_b) {
  return hn::MulAdd(r, splat(of_r), hn::MulAdd(g, splat(of_g), hn::Mul(b, splat(of_b))));
}

}  // namespace

void luv_row(const Image& image, int y, Image& out) {
  for (int x = 0; x < image.width(); x += lanes()) {
    const Vec r = linear_from(load(image[0].row(y) + x));
    if (image.channels() == 1) {
      store(lightness_from(r), out[0].row(y) + x);
      continue;
    }
    const Vec g = linear_from(load(image[1].row(y) + x));
    const Vec b = linear_from(load(image[2].row(y) + x));
    store(lightness_from(mix(r, g, b, 0.2126F, 0.7152F, 0.0722F)), out[0].row(y) + x);

    // Chromaticity has no meaning for negative light. The hint of grey defines it for black.
    const Vec least = splat(1e-6F);
    const Vec red = hn::Max(r, least), green = hn::Max(g, least), blue = hn::Max(b, least);
    const Vec cie_x = mix(red, green, blue, 0.4124F, 0.3576F, 0.1805F);
    const Vec cie_y = mix(red, green, blue, 0.2126F, 0.7152F, 0.0722F);
    const Vec cie_z = mix(red, green, blue, 0.0193F, 0.1192F, 0.9505F);
    const Vec inverse = hn::Div(splat(1), mix(cie_x, cie_y, cie_z, 1, 15, 3));
    const Vec scale = hn::Mul(load(out[0].row(y) + x), splat(13));
    store(hn::Mul(scale, hn::MulSub(hn::Mul(cie_x, splat(4)), inverse, splat(0.197841F))),
          out[1].row(y) + x);
    store(hn::Mul(scale, hn::MulSub(hn::Mul(cie_y, splat(9)), inverse, splat(0.468323F))),
          out[2].row(y) + x);
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(luv_row);

Image to_luv(const Image& image, const Context& context) {
  Image out = image_like(image);
  context.for_rows(image.width(), image.height(), [&](int y) {
    HWY_DYNAMIC_DISPATCH(luv_row)(image, y, out);
  });
  return out;
}

}  // namespace strata
#endif
