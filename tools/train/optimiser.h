#pragma once

#include <filesystem>
#include <span>

#include "common/network/network.h"
#include "tools/lab/patterns.h"

namespace strata::train {

void randomise(Network& network, lab::Random& random);

// Each weight matrix moves along its momentum with the singular values evened out, which takes far
// fewer steps than Adam does. The biases use Adam.
class Optimiser {
 public:
  explicit Optimiser(const Design& design) : momentum_(design), variance_(design) {}

  // `gradients` are those of a batch's examples. `rate` is the share of the full step size.
  void step(Network& network, std::span<const Network> gradients, float rate,
            const Context& context);

  // A checkpoint holds the weights unrounded, and all that the next step depends on. Loading says
  // whether there was one, and throws an Error if it is not of this network.
  void save(Network& network, const std::filesystem::path& checkpoint);
  bool load(Network& network, const std::filesystem::path& checkpoint);
  int steps() const { return steps_; }

 private:
  std::vector<std::span<char>> state(Network& network);

  Network momentum_;
  Network variance_;
  int steps_ = 0;
};

}  // namespace strata::train
