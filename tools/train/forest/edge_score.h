// BSDS500's boundary benchmark: thinned edges, matched one to one with each person's drawing within
// 0.0075 of the diagonal.
#pragma once

#include <functional>
#include <vector>

#include "common/image/context.h"
#include "tools/train/shared/bsds.h"

namespace strata::train {

struct EdgeScore {
  double f_measure = 0;  // ODS: at the one threshold that is best for the whole set.
  double threshold = 0;
  double precision = 0;
  double recall = 0;
};

// `detect` gives confidences from 0 to about 1, and is called from several threads.
EdgeScore score_edges(const std::vector<Photo>& photos,
                      const std::function<Plane(const Image&)>& detect, const Context& context);

}  // namespace strata::train
