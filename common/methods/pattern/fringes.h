// The moiré of a photographed display, and bands that bend too much to be fitted.
#pragma once

#include <optional>

#include "common/methods/pattern/peaks.h"
#include "common/methods/pattern/verdict.h"

namespace strata {

struct Fringes {
  // Those that the judge is sure of, and that lie in the range. `coarse` and `logits` are of
  // `area`.
  static std::optional<Fringes> find(const Picture& picture, const Rect& area,
                                     const CoarsePicture& coarse, const Image& logits,
                                     const PeriodRange& range, const Context& context);

  Rect area;
  CellMap shares;
  // At the coarse picture's size: the share of each value and its pedestal that goes with them.
  Image gains;
  bool moire;
  float period;  // A typical one, in pixels.
};

// A picture less its fringes, which were found within these bounds. Past those it repeats, as a
// tile.
class Levelled final : public Picture {
 public:
  Levelled(const Picture& picture, const std::optional<Fringes>& fringes, const Rect& found_in)
      : picture_(picture), fringes_(fringes ? &*fringes : nullptr), found_in_(found_in) {}

  Rect bounds() const override { return picture_.bounds(); }
  int channels() const override { return picture_.channels(); }
  Image read(const Rect& rect, const Context& context) const override;

 private:
  const Picture& picture_;
  const Fringes* fringes_;
  Rect found_in_;
};

}  // namespace strata
