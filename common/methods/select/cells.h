// Sets of cells, as planes that are above 0 in them or as lists.
#pragma once

#include <algorithm>

#include "common/image/pin.h"
#include "common/image/plane.h"

namespace strata {

// No witness counts for more.
inline constexpr float kSureLogit = 6;
inline float limited(float logit) { return std::min(+kSureLogit, std::max(-kSureLogit, logit)); }

// Of logits.
Plane negated(const Plane& set);
Plane common_to(const Plane& one, const Plane& other);
Plane joined(const Plane& one, const Plane& other);
inline Plane without(const Plane& one, const Plane& other) {
  return common_to(one, negated(other));
}

// The least or the largest of all within so many cells each way.
Plane eroded(const Plane& plane, int radius);
Plane dilated(const Plane& plane, int radius);

Pins cells_in(const Plane& set);
Rect box_around(const Pins& cells);
// Its islands, without those of fewer cells.
std::vector<Pins> pieces_of(const Plane& set, int least_cells);

// A background, such as the sky, has more than this share of the picture's border.
inline constexpr double kBackgroundBorder = 0.17;
// Above 0 in those islands that have more than this share of the border, and below it elsewhere.
Plane islands_on_border(const Plane& set, double share);
// The logits with all other islands turned over.
Plane island_at(const Plane& logits, const Pin& cell);
// Of the limited logits. `cells` is not empty.
float mean_in(const Plane& logits, const Pins& cells);

struct Heart {
  Pin cell;
  float depth = 0;
};
// The cell that is farthest from the set's edge and from the plane's.
Heart heart_of(const Plane& set);

// Intersection over union.
float overlap_of(const Plane& one, const Plane& other);

}  // namespace strata
