// Spectral filtering (Eq. 6 and 14) as a weighted sum of the flow's low-passes, so that no stack of
// components is ever stored.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "common/methods/spectral/flow.h"

namespace strata {

struct FlowOptions {
  float tolerance = kNormalTolerance;
  // The flow then has one channel, and colour stays in the structure.
  bool brightness_only = false;
  Pacing pacing;
};

// An image's low-passes, in order.
class LowPasses {
 public:
  // With `keep`, they are stored, and a later visit solves only what is new. That is for previews.
  LowPasses(Image image, const FlowOptions& options, bool keep, const Context& context);

  Rect bounds() const { return bounds_; }
  int flow_channels() const { return flow_channels_; }

  // Visits the indices from 0 to `last`. Without `keep` this can be called only once.
  using Visit = std::function<void(int index, std::span<const View> low_pass)>;
  void for_each(int last, const Context& context, const Visit& visit);

  // The image less its brightness, if the flow has that alone; or nothing.
  const Image& colour() const { return colour_; }
  // Gives a sum of low-passes the image's colour back, if the flow had brightness alone.
  Image with_colour(Image sum, const Context& context) const;

 private:
  Rect bounds_;
  int flow_channels_;
  bool keep_;
  Image colour_;
  std::optional<Flow> flow_;
  std::vector<Image> kept_;
};

// The share of low-pass `index` in the cut at a fractional index. A cut that moves thus changes
// its result smoothly, in time as well as across the picture.
inline float share_of(int index, float cut) {
  return std::max(0.0F, 1 - std::abs(cut - static_cast<float>(index)));
}

// For each time, all that is coarser, with the flow's channels.
std::vector<Image> cut_at(LowPasses& source, std::span<const double> times, const Context& context);

// Follows the components φ's magnitudes, one after another.
class Components {
 public:
  // Takes the next low-pass. From the second on, returns |φ|; for colour, its root mean square.
  const Plane& next(std::span<const View> low_pass, const Context& context);

 private:
  Image previous_;
  Plane magnitude_;
};

}  // namespace strata
