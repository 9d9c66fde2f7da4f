// Which of SAM's regions a click means. SAM knows outlines, but not whether a shirt, its pocket or
// its wearer is meant.
#pragma once

#include "common/methods/select/look.h"

namespace strata {

struct Region {
  Plane logits;
  float sureness = 0;  // From 0 to 1, that its outline is that of a thing.
};

// DINOv2's and the matcher's logits that each cell shows a surface, added up. `cosines` are to a
// single place on it.
Plane evidence_from(const Plane& cosines, const Plane& matched);

// The answer that best overlaps the evidence. If none is near, that is a texture with no outline of
// its own, and the region is the island of the evidence at the click. Cells that are above 0 in
// `taken`, which may be null, do not count.
Region likeliest_region(const Look& look, const Pin& pixel, const SamAnswer& answer,
                        const Plane& evidence, const Plane* taken);

// The whole thing at the click, and the smaller piece of it that SAM is surest of.
Region object_region(const SamAnswer& answer);
Region part_region(const SamAnswer& answer);

// Where SAM is unsure its mask is a speckle. Shown that mask, it makes up its mind.
Region settled(const Look& look, std::span<const Click> clicks, Region region,
               const Context& context);

}  // namespace strata
