// Scenes in which it is known which places show one surface.
#pragma once

#include "tools/train/select/materials.h"
#include "tools/train/shared/sitters.h"
#include "tools/train/split/examples.h"

namespace strata::train {

struct Collage {
  // The last is for many surfaces at once, which are only known to be none of the others.
  static constexpr int kLabels = 64, kClutter = kLabels - 1;

  Image picture;
  Plane labels;  // 0 where it is not known.
  // For two labels, from 0 to 1: how sure it is that they are different surfaces.
  Plane apart;
};

class CollageMaker {
 public:
  CollageMaker(const Sources& sources, uint64_t seed);

  Collage collage(int side, lab::Random& random) const;

  // The outline of a thing, a drawing or letters.
  Plane some_matte(int side, float zoom, lab::Random& random) const;
  const Materials& materials() const { return materials_; }
  const Shelf<Sitter>& sitters() const { return sitters_; }

 private:
  // What a collage's surfaces have in common, so that only their texture tells them apart.
  struct Camouflage {
    Colour hue;
    float contrast;  // Or 0, if each has its own.
  };

  Plane some_patch(int side, bool broad, lab::Random& random) const;
  void start_with_photo(Collage& collage, lab::Random& random) const;
  void reupholster(Collage& collage, int& label, lab::Random& random) const;
  void add_lettering(Collage& collage, int label, lab::Random& random) const;
  Image camouflaged(int side, const Camouflage& camouflage, lab::Random& random) const;
  void add_sitter(Collage& collage, lab::Random& random) const;
  void add_surface(Collage& collage, int label, const Plane& matte, const Camouflage* camouflage,
                   lab::Random& random) const;

  std::vector<Photo> segmented_;
  Shelf<Stock> drawings_, lettering_;
  Shelf<Sitter> sitters_;
  Materials materials_;
};

}  // namespace strata::train
