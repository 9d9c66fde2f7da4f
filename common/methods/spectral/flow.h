// Total-variation flow: section II-B of Horesh and Gilboa, "Separation Surfaces in the Spectral TV
// Domain for Texture Decomposition". A disc of radius r and contrast h lasts until t = hr/2.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/image/context.h"
#include "common/image/field.h"

namespace strata {

// The time grid: t₀ = 0, and then geometric.
inline constexpr double kFirstTime = 0.008;
inline constexpr double kTimeRatio = 1.25;
inline constexpr double kLatestTime = 20;
// In a picture of half the size, everything comes at half the time: so many steps earlier.
inline constexpr double kStepsPerOctave = 3.1063;

// Where component φ of this index peaks. The index may be fractional.
inline double component_time(double index) { return kFirstTime * std::pow(kTimeRatio, index - 1); }
inline double component_index(double time) {
  return 1 + std::log(time / kFirstTime) / std::log(kTimeRatio);
}
// Low-pass i is the image less its components 1 to i, so it cuts half a step after component i.
inline double low_pass_index(double time) {
  return time > 0 ? std::max(0.0, component_index(time) - 0.5) : 0;
}

// The root mean square error that a low-pass may have.
inline constexpr float kDraftTolerance = 0.012F;
inline constexpr float kNormalTolerance = 0.0045F;
inline constexpr float kFineTolerance = 0.0015F;

// How the solver of a step goes about it. The defaults are the quickest on photos.
struct Pacing {
  float decay = 3.2F;  // Twice the method's γ.
  // Each iteration goes so many times as far as it would (Condat, 2013). At 2 it no longer settles.
  float relaxation = 1.9F;
  // The gap is looked at after each wave. Shorter ones waste the cache.
  int shortest_wave = 5;
  // Each step takes more iterations than photos need, and so the same number in any part of a
  // picture. That is for results which jump at the least difference.
  bool steady = false;
};

// Takes implicit steps. The channels are coupled, so that they share their edges. Memory does not
// depend on the number of steps.
class Flow {
 public:
  Flow(const Image& image, float tolerance, const Pacing& pacing = {},
       const Context& context = Context());

  int index() const { return index_; }
  int iterations() const { return iterations_; }
  // All that is coarser than the current time: u − t·uₜ. At index 0 it is the image.
  View low_pass(int channel) const;

  // Moves on to the next index. After a cancellation it may be called again.
  void advance(const Context& context);

  // One channel's state. p is the dual variable: u changes by its divergence.
  struct Channel {
    Field u;
    Field next;   // u after the step that is being solved.
    Field ahead;  // While solving, `next` extrapolated. Afterwards, the low-pass.
    Field px, py;
  };

 private:
  void solve(float step, float tolerance, int least, const Context& context);

  int width_;
  int height_;
  float tolerance_;
  Pacing pacing_;
  std::vector<Channel> channels_;
  int steps_ = 0;
  int index_ = 0;
  int iterations_ = 0;
  int last_iterations_ = 0;
};

}  // namespace strata
