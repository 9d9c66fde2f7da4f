// Squares that show one surface all over, as a photo would: near and far, in light and in shade.
#pragma once

#include "tools/train/shared/artwork.h"
#include "tools/train/split/coverings.h"

namespace strata::train {

class Materials {
 public:
  Materials(const std::filesystem::path& photos, const std::filesystem::path& gathered,
            uint64_t seed);

  // Evenly lit. `zoom` enlarges its elements.
  Image surface(int side, float zoom, lab::Random& random) const;
  // Paint or plaster.
  Image plain(int side, lab::Random& random) const;
  // A piece of any photo.
  Image photo(int side, float zoom, lab::Random& random) const;
  // Folds, slopes of light, and shadows.
  void shine_on(Image& surface, lab::Random& random) const;

 private:
  Image photographed(int side, float zoom, lab::Random& random) const;
  Image made(int side, float zoom, lab::Random& random) const;

  Shelf<Stock> surfaces_, photos_;
  Coverings coverings_;
};

Colour mean_colour(const Image& image);
// Scales each channel so that this becomes its mean.
void dye(Image& image, const Colour& colour);

}  // namespace strata::train
