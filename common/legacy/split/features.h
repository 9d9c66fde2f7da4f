// Between a picture and the tensors of the networks that found its texture in releases 1 and 2.
#pragma once

#include <array>
#include <cmath>

#include "common/image/colour.h"
#include "common/network/network.h"

namespace strata::legacy {

// The sizes, in pixels, that the network was trained to take as the limit of texture.
inline constexpr float kSmallestLimit = 3;
inline constexpr float kLargestLimit = 32;

inline constexpr NetworkKind kFirstFinder{"texture-finder.bin", 18, 16, 0, Products::kFloat};
// A picture's sides are multiples of this.
inline constexpr int kPictureGrain = 16;

// One input pixel stands for 2×2 of the picture. It holds their fine detail (channels 0 to 11, by
// pixel and then by colour), the blurred colour, the limit, the strength, and a 1 that shows where
// the picture ends. `limit` has the picture's size; `strength` runs from 0 to 1.
void encode_picture(const Image& picture, const Plane& limit, float strength, Tensor& input);

inline constexpr float kDetailBlurPixels = 3;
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

// Writes `part` of `texture`, from the tensors of the rectangle `seen`.
void decode_texture(const Tensor& input, const Tensor& output, const Rect& seen, const Rect& part,
                    Image& texture);
// Where there is no fine detail there is no texture, whatever the network's rounding says. So flat
// colour and gradients stay exactly as they are.
void spare_flat_colour(const Tensor& input, const Rect& seen, const Rect& part, Image& texture);

}  // namespace strata::legacy
