// The reduced picture that waves are fitted to. They are fitted to its slopes, each weighed by how
// calm the picture is there: a wall or a sky shows a wave that is far fainter than the photo's own
// power at its frequency.
#pragma once

#include <complex>

#include "common/image/coarse_grid.h"
#include "common/image/picture.h"

namespace strata {

struct WaveGround {
  // The side of one of its pixels.
  static constexpr int kStep = 4;

  WaveGround(const Picture& picture, const Context& context);

  // Of its pixels' middles; and of the corners between four, where the slopes are.
  static Places middles(int count);
  static Places corners(int count);
  // What reducing leaves of a wave of this frequency.
  static float response(double across, double down);
  // The same for its slope in that direction, which is also a quarter of a period ahead.
  static std::complex<float> slope_response(double across, double down);

  // How often a frequency repeats across the picture.
  float periods_of(double across, double down) const;
  // The frequency at about `share` of this one's, or farther if so near it cannot be told apart.
  float apart(float share, double across, double down) const;

  // Whether these tones have gentler slopes than its own, each place counting by their ratio. A
  // true wave leaves calm places calmer when it goes; one made of letters smudges their paper.
  bool is_calmed_by(const Image& other) const;

  Image tones;
  Plane detail;   // The mean size of what reducing dropped.
  Plane visible;  // From 0 to 1.
};

// These are one smaller each way than the plane.
Plane corner_means(const Plane& plane);
// In a direction of length 1.
Plane corner_slopes(const Plane& plane, float across, float down);

// From the squares of slopes that no wave explains: 1 where the picture is calmest.
Plane calmness(const Plane& squares, const Plane& visible);

// `slopes` less their mean, as weighted over a Gaussian. That is shading.
Plane without_shading(const Plane& slopes, const Plane& weights, float sigma);

}  // namespace strata
