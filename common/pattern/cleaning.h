// Between pictures and the tensors of the cleaner, a network that takes a pattern away. The trainer
// and the filter share this.
#pragma once

#include <array>

#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kCleaner{{"pattern-cleaner.bin", kNetworkTag, 1}, 32, 32};

// For each of 2×2 pixels, the network chooses between the scan and three blurs of its light, so a
// tint gets the print's tone by construction. From that it takes a share of the evidence, and adds
// a correction. Last it says whether there is a pattern at all: where not, the scan stays exactly.
class Cleaning {
 public:
  // Output channel 4k + p holds this for pixel p. The correction is in opponent colours.
  enum Output { kCorrection = 0, kBlurGates = 3, kEvidenceShare = 6, kPresence = 7, kOutputs };
  static constexpr float kCorrectionGain = 0.05F;

  // `scan` lies between 0 and 1, and its sides are even. The evidence has opponent colours.
  void encode(const Image& scan, const Image& evidence, Tensor& input);
  // What to add to the scan in `part` of it. `lean` is added to the gates' logits: above 0 the
  // network smooths where it is in doubt, and below 0 it keeps.
  Image decode(const Tensor& output, const Image& scan, const Image& evidence, const Rect& part,
               float lean) const;

  // Of the last encode(): the scan's light, and its blurs.
  const std::array<Image, 4>& lights() const { return lights_; }

 private:
  std::array<Image, 4> lights_;
};

}  // namespace strata
