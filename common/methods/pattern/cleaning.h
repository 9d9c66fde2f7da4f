// Between pictures and the tensors of the cleaner, a network that takes a screen away. The trainer
// and the filter share this.
#pragma once

#include <array>

#include "common/network/network.h"

namespace strata {

inline constexpr NetworkKind kCleaner{"pattern-cleaner-2.bin", 32, 32};

// For each of 2×2 pixels, the network chooses between the scan and three blurs of its light, so a
// tint gets the print's tone by construction. From that it takes a share of the evidence, blurred
// alike, and adds a correction. Last it says whether there is a pattern at all: where not, the scan
// stays exactly.
//
// What it sees and adds is measured in the local amplitude, so a faint pattern is like a bold one.
class Cleaning {
 public:
  // Output channel 4k + p holds this for pixel p. The correction is in opponent colours. The last
  // gate is one for the block.
  enum Output { kCorrection = 0, kSoftGate = 3, kToneGate, kEvidenceShare, kPresence, kWideGate };

  struct Choices {
    Image soft;                     // The scan's light under the first blur, as values.
    Image evidence, soft_evidence;  // In opponent colours.
    // For each block: the two wider blurs less their evidence, and the correction that an output
    // of 1 stands for.
    std::array<Image, 2> tones;
    Plane units;
  };

  // `scan` lies between 0 and 1, and its sides are even. The evidence has opponent colours. For
  // each block, `dots` is 1 for a pattern that the picture is made of, and −1 for one over it.
  void encode(const Image& scan, Image evidence, const Plane& dots, Tensor& input);
  // What to add to the scan in `part` of it. `lean` is added to the gates' logits: above 0 the
  // network smooths where it is in doubt, and below 0 it keeps.
  Image decode(const Tensor& output, const Image& scan, const Rect& part, float lean) const;

  // Of the last encode().
  const Choices& choices() const { return choices_; }

  // Those that decode() reads: one more all round, for an enlargement.
  static Rect blocks_for(const Rect& part) { return part.grown(3).reduced(1); }

 private:
  Choices choices_;
};

}  // namespace strata
