// Weighted fits to scattered values.
#pragma once

#include <array>
#include <span>
#include <utility>
#include <vector>

namespace strata {

struct Observation {
  double x, y;
  double time;  // A component index.
  double weight;
};

enum class SurfaceKind { kConstant, kPlane, kRegression };

// Sorts the pairs of a value and its weight, and gives the value below which `share` of the weight
// lies.
double weighted_quantile(std::vector<std::pair<double, double>>& items, double share);

// The value and the slopes at (x, y) of the plane that fits best, with a Gaussian kernel of σ
// `sigma`, or none for 0. `unit` is a length that the slopes are taken over.
std::array<double, 3> fit_plane(std::span<const Observation> all, std::span<const double> trust,
                                double x, double y, double sigma, double unit);

}  // namespace strata
