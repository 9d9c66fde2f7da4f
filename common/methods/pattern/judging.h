// The input of the judge, a network that says where a picture has a pattern and not type, a code, a
// chart or a thing that repeats. The trainer and the filter share this.
#pragma once

#include "common/methods/pattern/coarse_picture.h"
#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kJudge{"pattern-judge.bin", 96, 16};
// An input and an output stand for a square of so many pixels each way.
inline constexpr int kJudgedCellPixels = 8;
// Its first outputs are these logits.
enum Judged {
  kScreen,  // Whatever is fine enough to need the cleaner.
  kDots,    // If so: that the picture is made of it. Otherwise it lies over the picture.
  kBands,
  kMoire,
  kJudged
};

// Dots may be one small tint on a page. What lies over a picture covers at least this share of it,
// and a shirt's weave or a blind does not.
inline constexpr double kLeastOverlaidShare = 0.3;

// For `seen`, whose corners lie on cells; past the planes' borders they are mirrored. A pattern
// carries no meaning: each of its cells follows from its neighbours. So beside the shape of its
// detail, a cell gets how much of that the evidence foretells, and how much it does not.
void encode_for_judge(const Plane& grey, const Plane& evidence, const CoarsePicture& coarse,
                      const Rect& seen, Tensor& input, const Context& context);

}  // namespace strata
