#include "common/kernels/logistic.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/logistic.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

void open_gates(Plane& plane, float lean) {
  for (int y = 0; y < plane.height(); ++y) {
    float* row = plane.row(y);
    for (int x = 0; x < plane.width(); x += lanes()) {
      const Vec logit = first_lanes(load(row + x), plane.width() - x);
      const Vec odds = exponential(hn::Min(hn::Sub(splat(-lean), logit), splat(60)));
      store(hn::Div(splat(1), hn::Add(splat(1), odds)), row + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(open_gates);

void open_gates(Plane& plane, float lean) { HWY_DYNAMIC_DISPATCH(open_gates)(plane, lean); }

}  // namespace strata
#endif
