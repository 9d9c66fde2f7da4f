// Liu and Lu, "A Shape-Aware Structure-Preserving Texture Smoothing Algorithm".
#pragma once

#include "common/edges/forest.h"
#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

struct LineShiftOptions {
  int k = 5;  // The lines' length; odd, and at least 3.
  int iterations = 1;
  int orientations = 6;
  // σ of Eq. 4 is this times k. The paper's 10 leaves the guide blurred at our forest's edges.
  float sharpness = 30;
  float sigma_range = 0.05F;
  int self_guided_passes = 2;  // The authors' code has two, which the paper does not mention.

  // The forest knows small photos, so for long lines it sees an image this much smaller.
  int reduction() const { return k <= 15 ? 1 : (k + 4) / 9; }
};

// Of equally clean segments the most central wins: each step of shift adds this over k to Eq. 1.
inline constexpr float kShiftPenalty = 4e-6F;

int line_shift_reach(const LineShiftOptions& options);
// Crops whose corners are multiples of this apart give the same result.
int line_shift_grid(const LineShiftOptions& options);

// The forest's confidence in a part, after the 3×3 box of section 3.4.
Plane line_shift_edges(const Forest& forest, const Image& image, const Rect& part,
                       const LineShiftOptions& options, const Context& context);

// One iteration, given the edge confidence. If `guidance` is given, it receives G.
Image line_shift_pass(Image image, const Plane& edges, const LineShiftOptions& options,
                      const Context& context, Image* guidance = nullptr);

// The structure of `wanted` in `image`. The maps that are given receive those of the last
// iteration.
Image line_shift(const Forest& forest, Image image, Rect wanted, const LineShiftOptions& options,
                 const Context& context, Image* edges = nullptr, Image* guidance = nullptr);

}  // namespace strata
