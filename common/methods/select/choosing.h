// What one click or a scribble chooses, and how a further click changes that.
#pragma once

#include "common/methods/select/look.h"

namespace strata {

// The order is that of the filter's choices.
enum class Extent { kSurface, kObject, kPart };

// Logits for each cell.
struct Chosen {
  Plane logits;
  Plane matched;  // The matcher's own, for the same clicks.
};

Chosen chosen_at(const Look& look, const Pin& pixel, Extent extent, const Context& context);
// `marked` is from 0 to 1, and may stray over outlines.
Chosen chosen_under(const Look& look, const Plane& marked, Extent extent, const Context& context);
// Clicks that stand for such a scribble in what follows.
std::vector<Click> clicks_under(const Look& look, const Plane& marked);

// After the last of `clicks`, which changes it only in its own direction.
Chosen revised(const Look& look, const Plane& logits, std::span<const Click> clicks, Extent extent,
               const Context& context);

}  // namespace strata
