// A picture at a quarter of its size, where bands and moiré show.
#pragma once

#include <array>
#include <cmath>

#include "common/image/picture.h"

namespace strata {

struct CoarsePicture {
  static constexpr int kOctaves = 2;
  // Logarithms are of a value plus this, so a wave that multiplies the light adds to them.
  static constexpr float kPedestal = 0.1F;

  // `reduced` has been halved so often, and its sides are even.
  CoarsePicture(const Image& reduced, const Context& context);

  Image logs;  // Always three opponent colours.
  // The logarithms' means over cells of 2×2, under ever wider blurs.
  std::array<Image, 3> means;
  // Across and down, each over how steep it is around. A wall then shows a wave that is far fainter
  // than the photo's own power at its frequency.
  Image slopes;
  Image evidence;  // What repeats in those.
};

// About the value near 0, and never beyond ±2.
inline float softly_limited(float value) { return value / std::sqrt(1 + value * value / 4); }

}  // namespace strata
