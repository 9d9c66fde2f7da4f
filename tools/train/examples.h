// The networks' training examples, made on demand from a seed.
#pragma once

#include <vector>

#include "tools/train/bsds.h"
#include "tools/train/coverings.h"
#include "tools/train/teacher.h"

namespace strata::train {

struct Example {
  Image picture;
  Image structure;
  Plane sureness;  // How much each pixel of the structure is to be believed.
  float limit;     // Patterns up to this size are texture, and those over twice as large are not.
  float strength;
  bool plain = false;  // Whether the structure is only a few long outlines.
};

struct Sources {
  std::filesystem::path bsds;
  std::filesystem::path photos;
  std::filesystem::path gathered;  // By gather.py.
  std::filesystem::path subjects;
};

class ExampleMaker {
 public:
  ExampleMaker(const Sources& sources, uint64_t seed, const Context& context);

  // At `full_size` it is for the refiner: twice as large in every way, and straight from a camera.
  Example make(int side, bool full_size, uint64_t seed) const;

 private:
  struct Flattened {
    Image structure;
    const Plane* segments;
  };
  struct Taught {
    Image photo;
    const Plane* segments;  // Or null.
    Lesson lesson;
    float limit;
    float strength;
  };

  Example real(int side, lab::Random& random) const;
  Example composed(int side, float zoom, lab::Random& random) const;
  Image ground(int side, float zoom, float strength, Plane& segments, lab::Random& random) const;
  Image thing(int side, float zoom, lab::Random& random) const;

  std::vector<Photo> segmented_;
  std::vector<Stock> drawings_;
  std::vector<Stock> lettering_;
  Coverings coverings_;
  std::vector<Flattened> flattened_;
  std::vector<Taught> taught_;
};

}  // namespace strata::train
