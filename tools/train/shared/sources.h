// The folders that examples are made from.
#pragma once

#include <filesystem>

namespace strata::train {

struct Sources {
  std::filesystem::path bsds;
  std::filesystem::path photos;
  std::filesystem::path gathered;  // By gather.py.
  std::filesystem::path subjects;
};

}  // namespace strata::train
