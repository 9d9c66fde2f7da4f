// What the structured forest looks at: Dollár and Zitnick, "Fast Edge Detection Using Structured
// Forests", TPAMI 2015.
#pragma once

#include <cstdint>

#include "common/image/plane.h"

namespace strata {

// A patch of the image predicts the segmentation of its middle.
inline constexpr int kPatchSide = 32;
inline constexpr int kMaskSide = 16;

// Thirteen channels at half resolution: L*u*v*, and at two scales the normalised gradient's
// magnitude and four orientations. Each is kept lightly and heavily blurred.
class Channels {
 public:
  static constexpr int kCount = 13;
  // Feature offsets are constants because the rows have one length.
  static constexpr int kLargestWidth = 608;
  // A patch's features are look-ups in the light blur, and then differences between the cells of a
  // 5×5 grid in the heavy one.
  static constexpr int kLookUps = kCount * (kPatchSide / 2) * (kPatchSide / 2);
  static constexpr int kFeatures = kLookUps + kCount * 25 * 24 / 2;

  // A feature's value is patch[plus] − patch[minus].
  struct Feature {
    int32_t plus;
    int32_t minus;
  };
  static Feature feature(int index);

  // `luv` has even sides, and is at most kLargestWidth wide.
  void compute(const Image& luv);

  // The patch with its corner at (x, y) of the image; both are even.
  const float* patch(int x, int y) const { return stack_.row(y / 2 * kRows) + x / 2; }

 private:
  // For each y: the light channels, the heavy ones, and zeros.
  static constexpr int kRows = 2 * kCount + 1;

  void add(int channel, const Plane& plane);

  Plane stack_;
};

}  // namespace strata
