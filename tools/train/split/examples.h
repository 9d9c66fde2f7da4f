// The networks' training examples, made on demand from a seed.
#pragma once

#include <vector>

#include "common/methods/split/finding.h"
#include "tools/train/shared/bsds.h"
#include "tools/train/shared/rolling_pool.h"
#include "tools/train/shared/sources.h"
#include "tools/train/split/coverings.h"
#include "tools/train/split/teacher.h"

namespace strata::train {

struct Example {
  Image picture;
  Image structure;
  Plane sureness;  // How much each pixel of the structure is to be believed.
  Question question;
  bool plain = false;  // Whether the structure is only a few long outlines.
};

class ExampleMaker {
 public:
  ExampleMaker(const Sources& sources, uint64_t seed);

  // With a `zoom` above 1 it is for the refiner: that much larger in every way, and straight from a
  // camera. An example depends only on the seed and its number. They are quickest in rising order.
  Example make(int side, float zoom, int64_t number);

 private:
  struct Flattened {
    Image structure;
    const Plane* segments;
  };
  struct Taught {
    Image photo;
    const Plane* segments;  // Or null.
    Subject subject;
    Lesson lesson;
    float limit;
    float strength;
  };

  struct Source {
    std::filesystem::path file;  // Or else
    const Photo* segmented;
    Subject subject;
  };

  const Plane& some_segments(lab::Random& random) const;
  const Flattened& some_flattened(lab::Random& random) const;
  const Taught& some_taught(lab::Random& random) const;
  Example real(int side, lab::Random& random) const;
  Example regions(int side, lab::Random& random) const;
  Example page(int side, float zoom, lab::Random& random) const;
  Example pale_cloth(int side, float zoom, lab::Random& random) const;
  Example handmade(int side, float zoom, const Question& question, lab::Random& random) const;
  Image work(Image& structure, const Plane& segments, float size, lab::Random& random) const;
  Image text(int side, float zoom, bool whole, lab::Random& random) const;
  void furnish(Example& example, lab::Random& random) const;
  void trim(Example& example, float zoom, lab::Random& random) const;
  void put_in_front(Example& example, float zoom, float chance, lab::Random& random) const;
  Example composed(int side, float zoom, lab::Random& random) const;
  Image ground(int side, float zoom, float strength, Plane& segments, lab::Random& random) const;
  Image thing(int side, float zoom, lab::Random& random, float lettered = 0.12F) const;

  std::vector<Photo> segmented_;
  std::vector<Source> photos_;
  Shelf<Stock> drawings_, lettering_, pages_;
  Coverings coverings_;
  uint64_t seed_;
  int64_t number_ = 0;
  mutable RollingPool<Flattened> flattened_{100, 25};
  mutable RollingPool<Taught> taught_{160, 20};
};

}  // namespace strata::train
