// The network's training examples, made on demand from a seed.
#pragma once

#include <vector>

#include "common/image/context.h"
#include "tools/lab/patterns.h"
#include "tools/train/bsds.h"

namespace strata::train {

struct Example {
  Image picture;
  Image structure;
  float limit;  // Patterns up to this size are texture, and those over twice as large are not.
  float strength;
};

class ExampleMaker {
 public:
  ExampleMaker(const std::vector<Photo>& photos, uint64_t seed, const Context& context);

  Example make(int side, uint64_t seed) const;

 private:
  struct Scene {
    const Image* photo;  // Null unless `structure` may be shown with the photo's own texture.
    const Plane* segments;
    Image structure;
    float limit;
    float strength;
  };
  struct Swatch {
    float size;
    Plane plane;
  };

  Plane pick_texture(int side, float smallest, float largest, lab::Random& random) const;
  Image texture_over(const Image& structure, float limit, lab::Random& random) const;
  Example compose(int side, float zoom, lab::Random& random) const;

  std::vector<Scene> scenes_;
  std::vector<Swatch> swatches_;  // By size.
};

}  // namespace strata::train
