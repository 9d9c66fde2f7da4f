#include "tools/lab/patterns.h"

#include <array>
#include <cmath>
#include <numbers>

namespace strata::lab {

constexpr float kPi = std::numbers::pi_v<float>;

float Random::scale(float low, float high) { return low * std::pow(high / low, uniform()); }

float Random::normal() {
  const float radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(2 * kPi * uniform());
}

Plane draw(int width, int height, const std::function<float(int, int)>& value) {
  Plane plane(width, height);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) plane.at(x, y) = value(x, y);
  }
  return plane;
}

Image draw(int width, int height, int channels, const std::function<float(int, int, int)>& value) {
  Image image(width, height, channels);
  for (int c = 0; c < channels; ++c) {
    image[c] = draw(width, height, [&](int x, int y) { return value(x, y, c); });
  }
  return image;
}

float stripes(float x, float y, float period, float degrees) {
  const float angle = degrees * kPi / 180;
  return std::sin(2 * kPi * (x * std::cos(angle) + y * std::sin(angle)) / period);
}

Image textured_shapes(int width, int height, int channels, uint64_t seed) {
  Random random(seed);
  std::array<std::array<float, 3>, 5> colours{};
  for (auto& colour : colours) {
    for (float& value : colour) value = random.uniform(0.15F, 0.85F);
  }
  const float period = random.uniform(3, 6);
  const float angle = random.uniform(0, 180);
  return draw(width, height, channels, [&](int x, int y, int c) {
    const bool in_disc = std::hypot(3 * x - width, 3 * y - height) < 0.6 * std::min(width, height);
    const int region = in_disc ? 4 : (5 * x > 3 * width ? 1 : 0) + (5 * y > 3 * height ? 2 : 0);
    return colours[region][c] + 0.06F * stripes(x, y, period, angle) + 0.02F * random.normal();
  });
}

}  // namespace strata::lab
