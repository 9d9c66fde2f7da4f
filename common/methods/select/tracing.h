// Between pictures and the tensors of the tracer, a network that carries a mask up one octave and
// lays its edge on the outline. The trainer and the filter share this.
#pragma once

#include <vector>

#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kTracer{"mask-tracer.bin", 16, 16};

// An object holds scratch memory for one thread.
class Tracing {
 public:
  // It moves an edge by at most so many pixels of the half-size mask.
  static constexpr int kFarthestBlocks = 7;

  // `half_mask` has half the sides of the picture, which are multiples of 8.
  void encode(const Image& picture, const Plane& half_mask, Tensor& input);
  // The mask for the picture, by that, the network, and its first four outputs: what to add to the
  // logit of each of 2×2 pixels.
  Plane trace(const Network& tracer, const Image& picture, const Plane& half_mask);

  // Of the last encode(), for each block: the logit that the outputs are added to, and from 0 to 1
  // whether an edge is near.
  const Plane& logits() const { return logits_; }
  const Plane& band() const { return band_; }

 private:
  Plane logits_, band_;
  std::vector<Tensor> tensors_ = std::vector<Tensor>(1);
};

}  // namespace strata
