#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "common/image/plane.h"

namespace strata {

using Colour = std::array<float, 3>;

// The mean of the channels and two colour differences, and the way back.
constexpr Colour to_opponent(float r, float g, float b) {
  return {(r + g + b) / 3, r - b, (r + b) / 2 - g};
}
constexpr Colour from_opponent(const Colour& c) {
  return {c[0] + c[1] / 2 + c[2] / 3, c[0] - 2 * c[2] / 3, c[0] - c[1] / 2 + c[2] / 3};
}

// A grey pixel has no colour differences.
inline Colour opponent_pixel(const Image& image, int x, int y) {
  if (image.channels() == 1) return {image[0].at(x, y), 0, 0};
  return to_opponent(image[0].at(x, y), image[1].at(x, y), image[2].at(x, y));
}

// The pure colour of a hue from 0 to 1: red, yellow, green, cyan, blue, magenta and red again.
inline Colour hue_colour(float hue) {
  const auto ramp = [hue](float centre) {
    return std::clamp(2 - std::abs(6 * hue - centre), 0.0F, 1.0F);
  };
  return {std::max(ramp(0), ramp(6)), ramp(2), ramp(4)};
}

}  // namespace strata
