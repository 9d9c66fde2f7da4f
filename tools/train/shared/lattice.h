// Regular patterns on a sheet that has stretched, and the noise that roughens them.
#pragma once

#include <cmath>
#include <functional>
#include <numbers>

#include "common/image/plane.h"
#include "tools/lab/patterns.h"

namespace strata::train {

inline float wave(float turns) { return std::cos(2 * std::numbers::pi_v<float> * turns); }

// Of mean 0 and deviation 1, with grains of about this σ in pixels. 0 is white.
Plane grain_noise(int side, float grain, lab::Random& random);
// The same for hills that lie about `span` pixels apart.
Plane slow_noise(int side, float span, lab::Random& random);

// Where on the sheet each pixel lies.
struct Warp {
  // Hills of `span` move it by `bend` pixels, and the scale changes by `perspective` across it.
  Warp(int side, float bend, float span, float perspective, lab::Random& random);

  Plane x, y;
};

// One period of a pattern, both ways.
class Cell {
 public:
  // The function takes places from −½ to ½.
  explicit Cell(const std::function<float(float u, float v)>& value);

  // Replaces the values by their ranks from 0 to 1, so that a threshold covers its own share.
  Cell& equalise();
  // To mean 0 and deviation 1.
  Cell& normalise();
  // For positive places, in periods.
  float at(float u, float v) const {
    return values_[(static_cast<int>(v * kSide) & (kSide - 1)) * kSide +
                   (static_cast<int>(u * kSide) & (kSide - 1))];
  }

 private:
  static constexpr int kSide = 64;
  std::vector<float> values_;
};

struct Lattice {
  // The second axis lies `between` degrees from the first, and its period is `aspect` times as
  // long.
  Lattice(float period, float degrees, lab::Random& random, float between = 90, float aspect = 1);

  // Positive, and in periods.
  float u(float x, float y) const { return ux * x + uy * y + u0; }
  float v(float x, float y) const { return vx * x + vy * y + v0; }
  Plane draw(const Cell& cell, const Warp& warp) const;

  float ux, uy, u0, vx, vy, v0;
};

// Level or upright, as most things lie on a scanner; or any.
float some_direction(lab::Random& random);

// A few low harmonics of random strength and phase.
Cell random_cell(lab::Random& random);

}  // namespace strata::train
