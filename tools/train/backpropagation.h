#pragma once

#include <vector>

#include "common/network/network.h"
#include "tools/train/convolution.h"

namespace strata::train {

// The layers that carry a gradient backwards through each of the network's.
std::vector<Layer> transposed_layers(const Network& network);

// Computes one example's gradient, with the scratch memory of one thread.
class Backpropagation {
 public:
  // Fill the input, go forward, fill the slope of the loss by the output, and go backward.
  Tensor& input() { return activations_.front(); }
  const Tensor& forward(const Network& network);
  Tensor& slope() { return slopes_.back(); }
  // Sets `gradient`, which has the network's shape.
  void backward(const Network& network, const std::vector<Layer>& transposed, Network& gradient);

 private:
  void forward(const Layer& layer, int index);
  void backward(const Layer& layer, const Layer& transposed, int index, Layer& gradient);

  Convolver convolver_;
  std::vector<Tensor> activations_{1};
  std::vector<Tensor> slopes_;  // Of the loss, by each activation.
  Tensor gated_;
};

}  // namespace strata::train
