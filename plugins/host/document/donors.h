#pragma once

#include "plugins/host/document/target.h"

namespace strata::host {

// Reads the layers that a filter's layer parameter stands for, and keeps them while it stays.
class DonorReader {
 public:
  explicit DonorReader(const Target& target) : target_(target) {}

  // Throws an Error if the layer cannot be a donor.
  std::vector<NamedPicture> read(const Settings& settings);

 private:
  bool is_own(LayerRef layer) const;
  void add(LayerRef layer);

  const Target& target_;
  int id_ = -1;
  std::vector<NamedPicture> donors_;
};

}  // namespace strata::host
