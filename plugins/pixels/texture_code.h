// The arithmetic that makes a stack of Linear light layers add up exactly. A texture value t adds
// 2t − 1 to what is below it.
#pragma once

#include <algorithm>

namespace strata {

inline constexpr float kNeutralTexture = 0.5F;

// For integer precisions, whose largest code q is odd: the code k that takes `rest` nearest to
// `target` without leaving 0…q. Afterwards `rest` is what is left below the texture, so the
// rounding is absorbed there.
constexpr int take_texture_code(int& rest, float target, int q) {
  const float wanted = std::clamp(target, 0.0F, static_cast<float>(q));
  int k = static_cast<int>((static_cast<float>(rest + q + 1) - wanted) / 2);
  k = std::min(k, (rest + q) / 2);
  k = std::max(k, (rest + 1) / 2);
  rest -= 2 * k - q;
  return k;
}

}  // namespace strata
