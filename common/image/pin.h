#pragma once

#include <compare>
#include <vector>

namespace strata {

// A pixel that the user has pointed at.
struct Pin {
  int x = 0;
  int y = 0;

  auto operator<=>(const Pin&) const = default;
};

using Pins = std::vector<Pin>;

}  // namespace strata
