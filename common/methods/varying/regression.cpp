#include "common/methods/varying/regression.h"

#include <Eigen/Cholesky>
#include <algorithm>

namespace strata {

double weighted_quantile(std::vector<std::pair<double, double>>& items, double share) {
  std::ranges::sort(items);
  double left = 0;
  for (const auto& item : items) left += item.second * share;
  for (const auto& [value, weight] : items) {
    left -= weight;
    if (left <= 0) return value;
  }
  return items.empty() ? 0 : items.back().first;
}

std::array<double, 3> fit_plane(std::span<const Observation> all, std::span<const double> trust,
                                double x, double y, double sigma, double unit) {
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d target = Eigen::Vector3d::Zero();
  for (size_t i = 0; i < all.size(); ++i) {
    const Eigen::Vector3d place(1, (all[i].x - x) / unit, (all[i].y - y) / unit);
    double weight = all[i].weight * trust[i];
    if (sigma > 0) {
      // Nearly Gaussian, but with a tail, so that a node far from all data still has some.
      const double spread = 1 + place.tail<2>().squaredNorm() * unit * unit / (8 * sigma * sigma);
      weight /= spread * spread * spread * spread;
    }
    normal += weight * place * place.transpose();
    target += weight * all[i].time * place;
  }
  // A slope that the data do not settle is 0.
  normal.diagonal().tail<2>().array() += (sigma > 0 ? 0.05 : 1e-4) * normal(0, 0);
  const Eigen::Vector3d plane = normal.ldlt().solve(target);
  return {plane[0], plane[1], plane[2]};
}

}  // namespace strata
