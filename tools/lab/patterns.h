// Small generated pictures.
#pragma once

#include <cstdint>
#include <functional>
#include <random>

#include "common/image/plane.h"

namespace strata::lab {

// Random numbers that are the same with every standard library.
class Random {
 public:
  explicit Random(uint64_t seed) : engine_(seed) {}

  float uniform(float low = 0, float high = 1) {
    return low + (high - low) * static_cast<float>(engine_() >> 40) * 0x1p-24F;
  }
  // Uniform in its logarithm.
  float scale(float low, float high);
  float normal();
  // From `low` to `high`, both included.
  int between(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool chance(float probability) { return uniform() < probability; }

 private:
  std::mt19937_64 engine_;
};

Plane draw(int width, int height, const std::function<float(int x, int y)>& value);
Image draw(int width, int height, int channels,
           const std::function<float(int x, int y, int channel)>& value);

// A sine wave from −1 to 1 whose crests are `period` apart, in the direction `degrees`.
float stripes(float x, float y, float period, float degrees = 0);

// Coloured blocks and a disc, under stripes and noise: edges, corners and texture of every kind.
Image textured_shapes(int width, int height, int channels, uint64_t seed);

}  // namespace strata::lab
