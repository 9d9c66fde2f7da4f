// Where a picture has which kind of pattern, as the judge sees it.
#pragma once

#include "common/image/coarse_grid.h"
#include "common/methods/pattern/judging.h"

namespace strata {

// The judge's logits for each cell of `area`. `coarse` shows that area.
Image judge(const Picture& picture, const Rect& area, const CoarsePicture& coarse,
            const Context& context);

// 1 in the cells that count as having this kind, and 0 elsewhere; or empty if none does.
Plane sure_cells(const Image& logits, Judged kind);

// A value for each cell of an area, seen from the pixels.
class CellMap {
 public:
  CellMap() = default;
  // A cell's side is `side`, and `area` is a part of a picture with these bounds.
  CellMap(Plane cells, int side, const Rect& area, const Rect& bounds);

  bool empty() const { return cells_.empty(); }
  // For each square of `step` pixels in `rect`; 0 if it is empty.
  Plane in(const Rect& rect, int step = 1) const;
  // Those of all in `rect` that is above 0.
  Rect bounds_in(const Rect& rect) const;

 private:
  Plane cells_;
  Nodes nodes_;
  Rect bounds_;
};

// So many cells wider each way, and then fading over as many.
Plane grown_and_faded(const Plane& cells, int growth);

}  // namespace strata
