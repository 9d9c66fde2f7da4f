// How each of the two networks learns from an example.
#pragma once

#include "common/split/refinement.h"
#include "tools/train/backpropagation.h"
#include "tools/train/examples.h"

namespace strata::train {

// An object holds one thread's scratch memory. Each function sets `gradient`, and returns the mean
// squared error.
class Pupil {
 public:
  double learn_to_find(const Network& finder, const std::vector<Layer>& transposed,
                       const Example& example, Network& gradient);
  // The refiner starts from what the finished finder makes of the halved picture, faults and all.
  double learn_to_refine(const Network& refiner, const std::vector<Layer>& transposed,
                         const Network& finder, const Example& example, Network& gradient);

 private:
  const Tensor& find(const Network& finder, const Image& picture, float limit, float strength,
                     Image& texture);

  Backpropagation finding_;
  Backpropagation refining_;
  Refinement refinement_;
};

}  // namespace strata::train
