// Examples for one network, encoded as the filter encodes them, in arrays that PyTorch can use.
#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "common/network/tensor.h"
#include "tools/train/shared/sources.h"

namespace strata::train {

struct Array {
  std::array<int, 3> shape{};
  std::vector<float> values;

  // [row][column][channel].
  void assign(const Tensor& tensor);
  // [channel][row][column].
  void assign(const Image& image);
  // The same, one image after the other. A grey one counts as three equal channels.
  void assign_colours(const std::vector<const Image*>& images);
  // As a network's outputs lie: channel 4c + p has pixel p of each 2×2 block of channel c.
  void assign_blocks(const std::vector<const Image*>& images);
};

using Arrays = std::map<std::string, Array>;

class Feed {
 public:
  virtual ~Feed() = default;
  // An example depends only on its number and the seed. They are quickest in rising order.
  virtual void make(int64_t number, Arrays& arrays) = 0;
};

// These two also run the models that are in the data folder so far.
std::unique_ptr<Feed> finder_feed(const Sources& sources, uint64_t seed);
std::unique_ptr<Feed> refiner_feed(const Sources& sources, uint64_t seed);
// These three make whole scans, on any number of threads at once.
std::unique_ptr<Feed> judge_feed(const Sources& sources, uint64_t seed);
std::unique_ptr<Feed> leveller_feed(const Sources& sources, uint64_t seed);
std::unique_ptr<Feed> cleaner_feed(const Sources& sources, uint64_t seed);

std::unique_ptr<Feed> matcher_feed(const Sources& sources, uint64_t seed);
// This one runs the matcher that is in the data folder.
std::unique_ptr<Feed> decider_feed(const Sources& sources, uint64_t seed);
std::unique_ptr<Feed> tracer_feed(const Sources& sources, uint64_t seed);
std::unique_ptr<Feed> reader_feed(const Sources& sources, uint64_t seed);

}  // namespace strata::train
