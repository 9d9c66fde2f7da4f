#pragma once

#include "common/edges/forest.h"
#include "common/image/context.h"

namespace strata {

// How far from a pixel the image can affect its confidence.
inline constexpr int kEdgeReach = 48;
// Crops whose corners are multiples of this apart get the same confidences.
inline constexpr int kEdgeGrid = 4;

// Votes that make a confidence of 1, of the 256 that a pixel can get, and the final blur.
inline constexpr float kFullVote = 150;
inline constexpr float kVoteBlur = 0.7F;

// The forest's confidence, from 0 to about 1, that each pixel lies on the outline of an object.
// Four trees vote at every second pixel. Each predicted mask is sharpened by up to two pixels
// against the image's colours.
Plane detect_edges(const Forest& forest, const Image& image, const Context& context);
// The same for a part, whose corner lies on the grid.
Plane detect_edges(const Forest& forest, const Image& image, const Rect& part,
                   const Context& context);

}  // namespace strata
