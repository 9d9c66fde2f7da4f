#pragma once

#include <vector>

namespace strata {

// A pixel that the user has pointed at.
struct Pin {
  int x = 0;
  int y = 0;

  bool operator==(const Pin&) const = default;
  bool operator<(const Pin& other) const { return x != other.x ? x < other.x : y < other.y; }
};

using Pins = std::vector<Pin>;

}  // namespace strata
