// What the matcher makes of a picture, on a grid of cells. It sees the picture about as large as a
// screen shows it, and exposed so that the brightest parts are white.
#pragma once

#include <vector>

#include "common/image/picture.h"
#include "common/image/pin.h"

namespace strata {

class Likeness {
 public:
  Likeness(const Picture& picture, const Context& context);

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
  Rect cells() const { return visibility_.bounds(); }
  Pin cell_of(const Pin& pixel) const;
  Pin middle_of(const Pin& cell) const;
  // For each cell, how much of it is selected.
  Plane coverage(const Picture& picture) const;

  // The bounds after so many halvings, from the corner on.
  Rect bounds_at(int octaves) const { return bounds_.within(bounds_).reduced(octaves); }
  // `rect` of those, mirrored where it reaches past them.
  Image reduced(const Picture& picture, const Rect& rect, int octaves) const;
  // All of it at any size that is not far above the matcher's, from 0 to 1.
  Image stretched(int width, int height, const Context& context) const;

 private:
  void expose(Image& image) const;

  Rect bounds_;
  float gain_ = 1;
  int first_octave_;
  std::vector<Image> pyramid_;  // From that octave on.
  double cell_pixels_;
  Image features_, colours_, smooth_features_;
  Plane steps_, smooth_steps_;
  Plane visibility_;
};

}  // namespace strata
