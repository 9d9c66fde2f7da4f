// How points and the selection limit a filter.
#pragma once

#include "common/description/filter.h"

namespace strata {

// Makes the selection a layer mask.
Parameter mask_parameter();

// Throws an Error that names a point which is outside the picture or on transparency.
void check_points(const Picture& picture, const Settings& settings);

// Whether the result stands in for the source only on the texture that was pointed at.
bool limited_by_points(const Settings& settings);
bool masks_selection(const Picture& picture, const Settings& settings);

// What a filter computes: the selection's bounds, and more where its result can be seen past them.
Rect worked_area(const Picture& picture, const Settings& settings);

// The picture as a filter is to see it: with that area selected, and covered only by the texture
// that is meant. `meant` may be null.
class Focus final : public Picture {
 public:
  Focus(const Picture& picture, const Settings& settings, const SoftMask* meant)
      : picture_(picture),
        area_(settings.filter().selecting == Selecting::kGivesSample
                  ? picture.selected()
                  : worked_area(picture, settings)),
        meant_(meant) {}

  Rect bounds() const override { return picture_.bounds(); }
  int channels() const override { return picture_.channels(); }
  Rect selected() const override { return area_; }
  bool has_selection() const override { return picture_.has_selection(); }
  double pixels_per_inch() const override { return picture_.pixels_per_inch(); }
  Image read(const Rect& rect, const Context& context) const override {
    return picture_.read(rect, context);
  }
  Plane visibility(const Rect& rect) const override { return picture_.visibility(rect); }
  Plane opacity(const Rect& rect) const override { return picture_.opacity(rect); }
  Plane coverage(const Rect& rect) const override;
  Plane selection(const Rect& rect) const override { return picture_.selection(rect); }

 private:
  const Picture& picture_;
  Rect area_;
  const SoftMask* meant_;
};

}  // namespace strata
