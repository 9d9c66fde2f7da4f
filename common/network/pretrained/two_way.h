// The two-way transformer in SAM's mask decoder (Kirillov et al. 2023, figure 14). A few tokens
// that hold a prompt attend to those of the picture, and the other way round.
#pragma once

#include <array>

#include "common/network/weight_file.h"

namespace strata {

// Layers with a ReLU between them.
class Perceptron {
 public:
  Perceptron(const WeightFile& file, const std::string& name);
  Plane operator()(const View& tokens) const;

 private:
  std::vector<Matrix> layers_;
};

class TwoWayTransformer {
 public:
  explicit TwoWayTransformer(const WeightFile& file);

  // Changes the picture's tokens, which lie at `places`, and returns the prompt's.
  Plane run(const Plane& prompt, Plane& picture, const Plane& places, const Context& context) const;

 private:
  // With the normalisation that follows it.
  struct Step {
    Step(const WeightFile& file, const std::string& name);

    // The places are added to the queries and the keys, but not to the values.
    Plane attend(const Plane& asking, const Plane& asking_places, const Plane& asked,
                 const Plane& asked_places, const Context& context) const;

    Matrix queries, keys, values, projection;
    LayerNorm norm;
  };
  struct Block {
    Block(const WeightFile& file, const std::string& name);

    Step within, to_picture, to_prompt;
    Perceptron perceptron;
    LayerNorm norm;
  };

  std::array<Block, 2> blocks_;
  Step last_;
};

}  // namespace strata
