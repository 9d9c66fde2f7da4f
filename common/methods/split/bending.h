// Values far outside 0…1 are new to the networks, so they are drawn in.
#pragma once

#include <cmath>
#include <functional>

#include "common/image/picture.h"

namespace strata {

inline float bend(float v) {
  return v > 1 ? 1 + std::log1p(4 * (v - 1)) / 4 : v < 0 ? -std::log1p(-4 * v) / 4 : v;
}
// The texture of a value, from that value and its texture as they were bent.
inline float unbend_texture(float bent, float texture) {
  const auto unbend = [](float v) {
    return v > 1 ? 1 + std::expm1(4 * (v - 1)) / 4 : v < 0 ? -std::expm1(-4 * v) / 4 : v;
  };
  return bent >= 0 && bent <= 1 ? texture : unbend(bent) - unbend(bent - texture);
}

// The texture in `wanted`, by a function that is given the bent picture.
Image through_bending(const Picture& picture, const Rect& wanted, const Context& context,
                      const std::function<Image(const Picture& bent)>& texture_of);

}  // namespace strata
