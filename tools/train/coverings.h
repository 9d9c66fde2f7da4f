// The textures that an example's structure is covered with: photographed ones and generated ones.
#pragma once

#include <vector>

#include "tools/lab/patterns.h"
#include "tools/train/stock.h"

namespace strata::train {

class Coverings {
 public:
  Coverings(const std::filesystem::path& surfaces, uint64_t seed, const Context& context);

  // `structure` under a texture that is hardly coarser than `limit`, as a print on a surface is.
  Image cover(const Image& structure, float limit, lab::Random& random) const;
  // The same for a thing that is made of the surface: what is coarser than `limit` goes into
  // `structure`, as the mottling of a real one does.
  Image make_of_surface(Image& structure, float limit, lab::Random& random) const;
  // A generated pattern of deviation 1, with elements between these sizes.
  Plane pattern(int side, float smallest, float largest, lab::Random& random) const;

 private:
  struct Swatch {
    float size;
    Plane plane;
  };

  Image photographed(int side, float limit, lab::Random& random) const;
  Image variation(int side, float limit, lab::Random& random) const;

  std::vector<Surface> surfaces_;
  std::vector<Swatch> swatches_;  // By size.
};

}  // namespace strata::train
