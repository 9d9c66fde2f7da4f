// A vision transformer's block: attention and then a perceptron, each after a layer normalisation
// and each added to the tokens.
#pragma once

#include "common/network/weight_file.h"

namespace strata {

// Tokens that lie row by row over a picture.
struct TokenGrid {
  int width = 0, height = 0;
  Plane tokens;

  const float* at(int x, int y) const { return tokens.row(y * width + x); }
};

class TransformerBlock {
 public:
  static constexpr float kEpsilon = 1e-6F;

  TransformerBlock(const WeightFile& file, const std::string& name, int heads,
                   const Context& context);

  // Every token attends to all.
  Plane run(const Plane& tokens, const Context& context) const;
  // As in Hiera (Ryali et al. 2023), each attends to its square window, which is padded with zeros
  // past the grid. A block that widens the tokens also takes the largest of each 2×2.
  TokenGrid run_in_windows(const TokenGrid& grid, int side, const Context& context) const;

 private:
  Plane finish(const View& attended, Plane tokens) const;
  void run_windows(const TokenGrid& grid, std::span<const Rect> windows, int side,
                   TokenGrid& out) const;
  bool pools() const { return shortcut_.outputs() > 0; }

  int heads_;
  LayerNorm first_norm_, second_norm_;
  Matrix queries_keys_values_, projection_, up_, down_, shortcut_;
};

}  // namespace strata
