#pragma once

#include <span>

#include "common/network/network.h"
#include "tools/lab/patterns.h"

namespace strata::train {

void randomise(Network& network, lab::Random& random);

// Each weight matrix moves along its momentum with the singular values evened out, which takes far
// fewer steps than Adam does. The biases use Adam.
class Optimiser {
 public:
  // `gradients` are those of a batch's examples. `rate` is the share of the full step size.
  void step(Network& network, std::span<const Network> gradients, float rate,
            const Context& context);

 private:
  Network momentum_;
  Network variance_;
  int steps_ = 0;
};

}  // namespace strata::train
