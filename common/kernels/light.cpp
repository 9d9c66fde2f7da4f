#include "common/kernels/light.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/light.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

void plane_to_light(Plane& plane) {
  const Vec knee = splat(0.04045F);
  for (int y = 0; y < plane.height(); ++y) {
    float* row = plane.row(y);
    for (int x = 0; x < plane.width(); x += lanes()) {
      const Vec value = first_lanes(load(row + x), plane.width() - x);
      const Vec curved =
          power(hn::MulAdd(hn::Max(value, knee), splat(1 / 1.055F), splat(0.055F / 1.055F)), 2.4F);
      store(hn::IfThenElse(hn::Gt(value, knee), curved, hn::Mul(value, splat(1 / 12.92F))),
            row + x);
    }
  }
}

void plane_from_light(Plane& plane) {
  const Vec knee = splat(0.0031308F);
  for (int y = 0; y < plane.height(); ++y) {
    float* row = plane.row(y);
    for (int x = 0; x < plane.width(); x += lanes()) {
      const Vec light = first_lanes(load(row + x), plane.width() - x);
      const Vec curved =
          hn::MulAdd(power(hn::Max(light, knee), 1 / 2.4F), splat(1.055F), splat(-0.055F));
      store(hn::IfThenElse(hn::Gt(light, knee), curved, hn::Mul(light, splat(12.92F))), row + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(plane_to_light);
HWY_EXPORT(plane_from_light);

void turn_to_light(Plane& plane) { HWY_DYNAMIC_DISPATCH(plane_to_light)(plane); }
void turn_from_light(Plane& plane) { HWY_DYNAMIC_DISPATCH(plane_from_light)(plane); }

}  // namespace strata
#endif
