// What is on a page before it is printed. None of it is pattern, however regular.
#pragma once

#include <vector>

#include "common/image/colour.h"
#include "tools/lab/patterns.h"
#include "tools/train/shared/stock.h"

namespace strata::train {

class Artwork {
 public:
  // `gathered` is gather.py's folder.
  Artwork(const std::filesystem::path& photos, const std::filesystem::path& gathered,
          const Context& context);

  // These give perceptual RGB. A thing that repeats in them has a period of at least `finest`.
  Image photo(int side, float zoom, lab::Random& random) const;
  Image scene(int side, float finest, lab::Random& random) const;
  // A real picture with much that repeats.
  Image thing(int side, float zoom, lab::Random& random) const;
  Image flats(int side, lab::Random& random) const;

  // These give how much solid ink covers each pixel.
  Plane type(int side, lab::Random& random) const;
  // Pixel for pixel, as a display shows it.
  Plane sharp_type(int side, lab::Random& random) const;
  // Of a drawing.
  Plane silhouette(int side, lab::Random& random) const;
  Plane hatching(int side, lab::Random& random) const;
  static Plane strokes(int side, lab::Random& random);
  static Plane hairlines(int side, lab::Random& random);
  static Plane stipple(int side, lab::Random& random);
  static Plane contours(const Image& picture, lab::Random& random);

  // A box, a disc or a blob, from 0 outside to 1 inside.
  static Plane shape(int side, lab::Random& random);

 private:
  Image repeating_thing(int side, float finest, lab::Random& random) const;
  Image fabric(int side, lab::Random& random) const;

  std::vector<Stock> photos_, things_, surfaces_, drawings_, pages_;
};

// under = lerp(under, over, share).
void lay(const Plane& over, const Plane& share, Plane& under);
void lay(const Image& over, const Plane& share, Image& under);
void lay(const Colour& over, const Plane& share, Image& under);

Colour some_colour(float darkest, float lightest, float colourful, lab::Random& random);

}  // namespace strata::train
