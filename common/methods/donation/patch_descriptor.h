// The scale-orientation descriptor of whole patches, for finding a donor's likely places.
#pragma once

#include <array>

#include "common/methods/spectral/gabor.h"

namespace strata {

// In working pixels, which are about as wide as the σ of the blur that the target has suffered.
inline constexpr int kPieceSide = 24;
// The σ of a Gaussian that averages over about one piece.
inline constexpr float kPieceWindow = kPieceSide / 5.0F;

// How the strongest Gabor responses in a patch are shared among three scales and the directions.
// It is turned so that its main direction comes first, which makes it the same for a turned patch.
struct PatchDescriptor {
  static constexpr int kScales = 3;

  float angle = 0;  // The main direction, in radians anticlockwise.
  std::array<std::array<float, kOrientations>, kScales> roots{};  // Of the shares.

  // From 0 to 2. With `mirrored`, to the other's mirror image.
  float distance(const PatchDescriptor& other, bool mirrored) const;
};

class PatchDescriber {
 public:
  PatchDescriber(const Plane& plane, const Context& context);

  // The patch around (x, y).
  PatchDescriptor at(int x, int y) const;

 private:
  std::array<Orientation, PatchDescriptor::kScales> scales_;
};

}  // namespace strata
