// Keeps cleaning to the values that its network knows, and to the periods that were asked for.
#pragma once

#include "common/image/picture.h"
#include "common/image/pointwise.h"
#include "common/methods/pattern/peaks.h"

namespace strata {

// The networks know values from 0 to 1. What a float picture has beyond them stays.
class Clamped final : public Picture {
 public:
  explicit Clamped(const Picture& picture) : picture_(picture) {}

  Rect bounds() const override { return picture_.bounds(); }
  int channels() const override { return picture_.channels(); }
  Image read(const Rect& rect, const Context& context) const override {
    Image image = picture_.read(rect, context);
    for (Plane& plane : image) {
      transform_into(
          plane, context.quiet(), [](float value) { return std::min(1.0F, std::max(0.0F, value)); },
          plane);
    }
    return image;
  }

 private:
  const Picture& picture_;
};

// Whether it leaves out periods that a screen can have.
bool is_narrowed(const PeriodRange& range);
// Takes out of `change` what it does to the light at other periods.
void limit_periods(const Image& scan, const PeriodRange& range, Image& change);

}  // namespace strata
