// The network's 3×3 layers, forwards and backwards, by oneDNN. Where the CPU has matrix units for
// bfloat16, that makes training several times as fast as the filter's own float kernel.
#pragma once

#include <memory>

#include "common/network/network.h"

namespace strata::train {

// An object holds one thread's plans and scratch memory.
class Convolver {
 public:
  Convolver();
  ~Convolver();

  // weights ∗ in, without the bias, in rows with no frame. It is valid until the next call.
  const float* apply(const Layer& layer, const Tensor& in);
  // Sets gradient.weights, from the layer's input and the slope of the loss by its sums.
  void weight_slope(const Tensor& in, const Tensor& slope, Layer& gradient);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace strata::train
