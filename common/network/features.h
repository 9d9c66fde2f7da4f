// Between a picture and the network's tensors. The trainer and the filter share this.
#pragma once

#include <cmath>

#include "common/image/colour.h"
#include "common/network/network.h"

namespace strata {

// The sizes, in pixels, that the network was trained to take as the limit of texture.
inline constexpr float kSmallestLimit = 3;
inline constexpr float kLargestLimit = 24;
// A picture's sides are multiples of this.
inline constexpr int kPictureGrain = 2 * Network::kGrain;

// One input pixel stands for 2×2 of the picture. It holds their fine detail (channels 0 to 11, by
// pixel and then by colour), the blurred colour, the limit, the strength, and a 1 that shows where
// the picture ends. `limit` has the picture's size; `strength` runs from 0 to 1.
void encode_picture(const Image& picture, const Plane& limit, float strength, Tensor& input);

inline constexpr float kDetailGain = 6;
inline constexpr float kOutputGain = 0.1F;

// An output pixel holds, for each of the 2×2, a colour (0 to 11) and a gate (12 to 15). The texture
// is that colour plus the share of the fine detail that the gate lets through, so "all" and
// "nothing" are both easy to say exactly.
inline float gate_of(const float* output, int pixel) {
  const float x = output[12 + pixel];
  return 0.5F + 0.5F * x / std::sqrt(1 + x * x);
}
inline Colour texture_of(const float* input, const float* output, int pixel) {
  const float gate = gate_of(output, pixel) / kDetailGain;
  Colour texture;
  for (int c = 0; c < 3; ++c) {
    texture[c] = gate * input[3 * pixel + c] + kOutputGain * output[3 * pixel + c];
  }
  return from_opponent(texture);
}

}  // namespace strata
