// Where a picture has a screen, a weave or a grid, as the spotter sees it.
#pragma once

#include "common/image/coarse_grid.h"
#include "common/image/picture.h"

namespace strata::legacy {

class Presence {
 public:
  // Nowhere.
  Presence() = default;
  // In and around the selection.
  Presence(const Picture& picture, const Context& context);

  bool empty() const { return shares_.empty(); }
  // The bounds of all of it in `rect`.
  Rect bounds_in(const Rect& rect) const;
  // From 0 to 1. It reaches a little past the pattern, whose edge the cleaner finds.
  Plane in(const Rect& rect) const;
  // From 1 if what it has there is dots or pixels, to −1 for a texture or banding.
  float dots_in(const Rect& rect) const;
  // The middle of the selected place that has most of it.
  Rect heart() const { return heart_; }

 private:
  Plane sampled(const Plane& spots, const Rect& rect) const;

  Rect bounds_;
  Nodes nodes_;
  Plane shares_, dots_;
  Rect heart_;
};

}  // namespace strata::legacy
