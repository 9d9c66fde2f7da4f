// Between pictures and the tensors of the cleaner, a network that takes a pattern away.
#pragma once

#include <array>

#include "common/network/network.h"

namespace strata::legacy {

inline constexpr NetworkKind kCleaner{"pattern-cleaner.bin", 32, 32};

// For each of 2×2 pixels, the network chooses between the scan and three blurs of its light, so a
// tint gets the print's tone by construction. From that it takes a share of the evidence, blurred
// alike, and adds a correction. Last it says whether there is a pattern at all: where not, the scan
// stays exactly.
//
// What it sees and adds is measured in the local amplitude, so a faint pattern is like a bold one.
class Cleaning {
 public:
  // Output channel 4k + p holds this for pixel p. The correction is in opponent colours.
  enum Output { kCorrection = 0, kBlurGates = 3, kEvidenceShare = 6, kPresence = 7, kOutputs };
  // A picture, and its blurs.
  using Ladder = std::array<Image, 4>;

  // `scan` lies between 0 and 1, and its sides are even. The evidence has opponent colours.
  // `dots` is 1 for a pattern that the picture is made of, and −1 for one that lies over it.
  void encode(const Image& scan, Image evidence, float dots, Tensor& input);
  // What to add to the scan in `part` of it. `lean` is added to the gates' logits: above 0 the
  // network smooths where it is in doubt, and below 0 it keeps.
  Image decode(const Tensor& output, const Image& scan, const Rect& part, float lean) const;

  // Of the last encode(): the scan's light, the evidence, and for each block the correction that an
  // output of 1 stands for.
  const Ladder& lights() const { return lights_; }
  const Ladder& evidence() const { return evidence_; }
  const Plane& units() const { return units_; }

 private:
  Ladder lights_, evidence_;
  Plane units_;
};

}  // namespace strata::legacy
