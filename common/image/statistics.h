#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

#include "common/image/pointwise.h"

namespace strata {

inline double total_of(const Plane& plane) {
  double sum = 0;
  for (int y = 0; y < plane.height(); ++y)
    sum += std::reduce(plane.row(y), plane.row(y) + plane.width());
  return sum;
}

// `share` is below 1.
inline float quantile(std::vector<float> values, float share) {
  const auto place = values.begin() + static_cast<ptrdiff_t>(share * std::ssize(values));
  std::ranges::nth_element(values, place);
  return *place;
}

// Those where the coverage is at least half of its largest, so never none.
inline std::vector<float> values_in(const Plane& plane, const Plane& coverage) {
  const float least = range_of(coverage).max / 2;
  std::vector<float> all;
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) {
      if (coverage.at(x, y) >= least) all.push_back(plane.at(x, y));
    }
  }
  return all;
}

}  // namespace strata
