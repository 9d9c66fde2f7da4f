#pragma once

#include <vector>

#include "common/edges/forest.h"
#include "tools/train/forest/forest_samples.h"

namespace strata::train {

// At each node the segmentations become binary vectors (do these two pixels share a segment?),
// their first principal component makes two classes, and Gini's measure picks the split.
std::vector<Forest::Decision> grow_tree(const ForestSamples& samples, lab::Random& random);

}  // namespace strata::train
