// One step of a network.
#pragma once

#include <string>
#include <vector>

#include "common/image/context.h"
#include "common/network/stencil.h"
#include "common/network/winograd.h"

namespace strata {

// Model files store these numbers.
enum class Shape {
  kSame,   // 3×3.
  kDown,   // 2×2, to half the size.
  kUp,     // Each pixel to 2×2, at twice the size.
  kPoint,  // 1×1.
};

// Activation 0 is the network's input, and layer i writes activation i + 1:
//   (rectified ? max(0, ·) : ·)(weights ∗ activation `source` + bias) + activation `skip`
struct Layer {
  std::string name;
  Shape shape;
  int inputs;
  int outputs;  // A multiple of kMaxLanes.
  bool rectified = false;
  int source = 0;
  int skip = -1;  // For none.
  // [row of the kernel][column of the kernel][input][output]; for kUp,
  // [row][input][column][output].
  std::vector<float> weights;
  std::vector<float> bias;
  // The weights for the quicker convolution, in the layers that it suits.
  WinogradWeights transformed;

  int taps() const { return shape == Shape::kSame ? 9 : shape == Shape::kPoint ? 1 : 4; }
  // To be called when the weights are set.
  void prepare(Products products);
  // With a stencil, `out` is unwritten where that is shut, and `in` must be cleared there first.
  // It is also unwritten outside `part`, which has whole blocks of Winograd's unless it is empty
  // for all.
  void run(const Tensor& in, const Tensor* skipped, Tensor& out, const Context& context,
           const Stencil* stencil = nullptr, const Rect& part = {}) const;
  // What it reads of its input for that.
  Rect read_for(const Rect& part) const;
  // Of what is shut, as much as run() reads.
  void clear_input(Tensor& in, const Stencil& stencil) const;
};

}  // namespace strata
