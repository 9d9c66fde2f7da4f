// What is learnt of a picture once, so that a click then costs next to nothing.
#pragma once

#include <vector>

#include "common/image/picture.h"
#include "common/image/pin.h"

namespace strata {

class Likeness {
 public:
  // The matcher sees the picture reduced `step` times; with 0, about as a screen shows it.
  Likeness(const Picture& picture, const Context& context, double step = 0);

  const Rect& bounds() const { return bounds_; }

  // For each cell, numbers that are alike wherever one surface shows.
  const Image& features() const { return features_; }
  // For each cell, its mean colour in opponent channels.
  const Image& colours() const { return colours_; }
  // For each block of 2×2 cells: the features smoothed, and how fast they and those change.
  const Image& smooth_features() const { return smooth_features_; }
  const Plane& steps() const { return steps_; }
  const Plane& smooth_steps() const { return smooth_steps_; }
  // For each cell, how much of it shows.
  const Plane& visibility() const { return visibility_; }
  double cell_pixels() const { return cell_pixels_; }
  Pin cell_of(const Pin& pixel) const;
  // For each cell, how much of it is selected.
  Plane coverage(const Picture& picture) const;

  // The bounds after so many halvings, from the corner on.
  Rect bounds_at(int octaves) const { return bounds_.within(bounds_).reduced(octaves); }
  // `rect` of those, mirrored where it reaches past them.
  Image reduced(const Picture& picture, const Rect& rect, int octaves) const;

 private:
  Rect bounds_;
  int first_octave_;
  std::vector<Image> pyramid_;  // From that octave on.
  double cell_pixels_;
  Image features_, colours_, smooth_features_;
  Plane steps_, smooth_steps_;
  Plane visibility_;
};

}  // namespace strata
