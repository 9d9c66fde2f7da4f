#pragma once

#include <vector>

#include "common/network/network.h"
#include "tools/train/convolution.h"
#include "tools/train/examples.h"

namespace strata::train {

// The layers that carry a gradient backwards through each of the network's.
std::vector<Layer> transposed_layers(const Network& network);

// Computes one example's gradient, with the scratch memory of one thread.
class Backpropagation {
 public:
  struct Errors {
    double loss;
    double squared;  // The structure's mean squared error.
  };

  // Sets `gradient`, which has the network's shape, to that of the loss.
  Errors run(const Network& network, const std::vector<Layer>& transposed, const Example& example,
             Network& gradient);

 private:
  void forward(const Layer& layer, int index);
  Errors start_from_loss(const Example& example);
  void backward(const Layer& layer, const Layer& transposed, int index, Layer& gradient);

  Convolver convolver_;
  std::vector<Tensor> activations_;
  std::vector<Tensor> slopes_;  // Of the loss, by each activation.
  Tensor gated_;
};

}  // namespace strata::train
