// The textures that an example's structure is covered with: photographed ones and generated ones.
#pragma once

#include <vector>

#include "tools/lab/patterns.h"
#include "tools/train/shared/stock.h"

namespace strata::train {

class Coverings {
 public:
  Coverings(const std::filesystem::path& surfaces, uint64_t seed);

  // `structure` under a texture that is hardly coarser than `limit`, as a print on a surface is.
  Image cover(const Image& structure, float limit, lab::Random& random, float boldness = 1) const;
  // The same for a thing that is made of the surface: what is coarser than `limit` goes into
  // `structure`, as the mottling of a real one does. If its elements are larger, up to `largest`,
  // then what is coarser than they.
  Image make_of_surface(Image& structure, float limit, float largest, lab::Random& random) const;
  // In colour or in grey, with a deviation of 1.
  Image variation(int side, float limit, lab::Random& random) const;
  // A generated pattern of deviation 1, with elements between these sizes.
  Plane pattern(int side, float smallest, float largest, lab::Random& random) const;

 private:
  struct Swatch {
    float size;
    Plane plane;
  };

  // `element` gets the size of what repeats in it, or 0 if nothing does.
  Image photographed(int side, float limit, lab::Random& random, float* element = nullptr) const;

  Shelf<Surface> surfaces_;
  Shelf<Swatch> swatches_;  // By size.
};

}  // namespace strata::train
