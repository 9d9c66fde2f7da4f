#include "common/spectral/surface.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <functional>
#include <utility>

#include "common/image/resample.h"

namespace strata {
namespace {

constexpr int kCellSide = 16;
constexpr int kNodes = 64;
constexpr int kRobustRounds = 6;

// Reorders the pairs of a value and its weight.
double weighted_median(std::vector<std::pair<double, double>>& items) {
  std::ranges::sort(items);
  double left = 0;
  for (const auto& item : items) left += item.second / 2;
  for (const auto& [value, weight] : items) {
    left -= weight;
    if (left <= 0) return value;
  }
  return items.empty() ? 0 : items.back().first;
}

// The value and the slopes at (x, y) of the plane that fits best, with a Gaussian kernel of σ
// `sigma` pixels, or none for 0. `unit` is a length that the slopes are taken over.
Eigen::Vector3d fit_plane(std::span<const Observation> all, std::span<const double> trust, double x,
                          double y, double sigma, double unit) {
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
  return normal.ldlt().solve(target);
}

}  // namespace

void TimeMap::add(int index, std::span<const View> low_pass, const Context& context) {
  if (index < first_ - 1 || index > last_) return;
  const Plane& magnitude = components_.next(low_pass, context);
  const int width = magnitude.width();
  if (index == first_ - 1) {
    time = Plane(width, magnitude.height(), static_cast<float>(first_));
    peak = Plane(width, magnitude.height(), 0);
    before_ = peak.copy();
    return;
  }
  // A feature between two times is shared by two components, in proportion.
  context.for_rows(width, magnitude.height(), [&](int y) {
    for (int x = 0; x < width; ++x) {
      const float earlier = std::exchange(before_.at(x, y), magnitude.at(x, y));
      const float both = earlier + magnitude.at(x, y);
      if (both <= peak.at(x, y)) continue;
      peak.at(x, y) = both;
      time.at(x, y) = static_cast<float>(index) - earlier / both;
    }
  });
}

std::vector<Observation> observe(const TimeMap& map, const Plane& weights, int left, int top) {
  std::vector<Observation> observations;
  const int columns = divide_up(weights.width(), kCellSide);
  for (int cell = 0; cell < columns * divide_up(weights.height(), kCellSide); ++cell) {
    const Rect rect =
        Rect{cell % columns * kCellSide, cell / columns * kCellSide, kCellSide, kCellSide}
            .intersection(weights.bounds());
    std::vector<Observation> pixels;
    double coverage = 0;
    for (int y = rect.y; y < rect.bottom(); ++y) {
      for (int x = rect.x; x < rect.right(); ++x) {
        pixels.push_back({static_cast<double>(x), static_cast<double>(y), map.time.at(x, y),
                          map.peak.at(x, y) * weights.at(x, y)});
        coverage += weights.at(x, y);
      }
    }
    std::ranges::sort(pixels, std::greater(), &Observation::weight);
    pixels.resize(pixels.size() * 15 / 100 + 1);

    Observation sum{};
    std::vector<std::pair<double, double>> times;
    for (const Observation& pixel : pixels) {
      sum = {sum.x + pixel.x, sum.y + pixel.y, 0, sum.weight + pixel.weight};
      times.emplace_back(pixel.time, 1);
    }
    const auto count = static_cast<double>(pixels.size());
    // All cells with texture count alike, whatever its contrast; flat ones hardly do.
    const double salience = sum.weight / count;
    observations.push_back({left + sum.x / count, top + sum.y / count, weighted_median(times),
                            coverage * (salience / (salience + 0.01) + 1e-9)});
  }
  return observations;
}

Surface::Surface(std::span<const Observation> observations, const Rect& domain, SurfaceKind kind,
                 double reach)
    : domain_(domain),
      spacing_(std::max(8.0, std::max(domain.width, domain.height) / (kNodes - 1.0))),
      nodes_(static_cast<int>(domain.width / spacing_) + 2,
             static_cast<int>(domain.height / spacing_) + 2) {
  const double side = std::max(domain.width, domain.height);
  const double sigma = std::max(reach * side, kCellSide / 2.0);
  const auto set_nodes = [this](const std::function<double(double, double)>& value) {
    for (int y = 0; y < nodes_.height(); ++y) {
      for (int x = 0; x < nodes_.width(); ++x) {
        nodes_.at(x, y) =
            static_cast<float>(value(domain_.x + x * spacing_, domain_.y + y * spacing_));
      }
    }
  };
  std::vector<std::pair<double, double>> items;
  for (const Observation& one : observations) items.emplace_back(one.time, one.weight);
  const double median = weighted_median(items);
  // A plane may not run away where there are no data.
  lowest_ = static_cast<float>(items.front().first) - 1;
  highest_ = static_cast<float>(items.back().first) + 1;
  set_nodes([median](double, double) { return median; });

  // Tukey's biweight, starting from least squares. A constant stays the median.
  std::vector<double> trust(observations.size(), 1);
  for (int round = 0; round < (kind == SurfaceKind::kPlane ? kRobustRounds : 3); ++round) {
    if (kind == SurfaceKind::kPlane) {
      const Eigen::Vector3d plane = fit_plane(observations, trust, domain.x + domain.width / 2.0,
                                              domain.y + domain.height / 2.0, 0, side);
      set_nodes([&](double x, double y) {
        return plane.dot(Eigen::Vector3d(1, (x - domain.x - domain.width / 2.0) / side,
                                         (y - domain.y - domain.height / 2.0) / side));
      });
    } else if (kind == SurfaceKind::kRegression) {
      set_nodes([&](double x, double y) {
        return fit_plane(observations, trust, x, y, sigma, sigma)[0];
      });
    }
    const auto residual = [this](const Observation& one) {
      return std::abs(one.time - at(static_cast<float>(one.x), static_cast<float>(one.y)));
    };
    items.clear();
    for (const Observation& one : observations) items.emplace_back(residual(one), one.weight);
    scatter_ = static_cast<float>(1.48 * weighted_median(items));
    const double outlying = std::max(1.0, 3.5 * scatter_);
    for (size_t i = 0; i < trust.size(); ++i) {
      trust[i] = std::pow(std::max(1e-3, 1 - std::pow(residual(observations[i]) / outlying, 2)), 2);
    }
  }
}

float Surface::at(float x, float y) const {
  const auto spacing = static_cast<float>(spacing_);
  return std::clamp(
      sample_at(nodes_, std::clamp((x - domain_.x) / spacing, 0.0F, nodes_.width() - 1.0F),
                std::clamp((y - domain_.y) / spacing, 0.0F, nodes_.height() - 1.0F)),
      lowest_, highest_);
}

Plane Surface::over(const Rect& area, const Context& context) const {
  Plane plane(area.width, area.height);
  context.for_rows(area.width, area.height, [&](int y) {
    for (int x = 0; x < area.width; ++x) plane.at(x, y) = at(area.x + x, area.y + y);
  });
  return plane;
}

Image remove_stratum(LowPasses& source, const Plane& surface, float below, float above,
                     TimeMap* map, const Context& context) {
  const int width = surface.width();
  const auto latest = static_cast<float>(low_pass_index(kLatestTime));
  const auto cut = [latest](float component) { return std::clamp(component - 0.5F, 0.0F, latest); };
  float highest = 0;
  for (int y = 0; y < surface.height(); ++y)
    highest = std::max(highest, *std::max_element(surface.row(y), surface.row(y) + width));
  const int last =
      std::max(static_cast<int>(std::ceil(cut(highest + above))), map == nullptr ? 0 : map->last());

  // The image, less the low-pass at the stratum's floor, plus the one at its roof.
  Image rest(width, surface.height(), source.flow_channels());
  for (Plane& plane : rest) plane.fill(0);
  source.for_each(last, context, [&](int index, std::span<const View> low_pass) {
    if (map != nullptr) map->add(index, low_pass, context.quiet());
    const float whole = index == 0 ? 1 : 0;
    context.quiet().for_rows(width, surface.height(), [&](int y) {
      const float* middle = surface.row(y);
      for (int c = 0; c < rest.channels(); ++c) {
        const float* from = low_pass[c].row(y);
        float* to = rest[c].row(y);
        for (int x = 0; x < width; ++x) {
          to[x] += from[x] * (whole - share_of(index, cut(middle[x] - below)) +
                              share_of(index, cut(middle[x] + above)));
        }
      }
    });
  });
  return source.with_colour(std::move(rest), context.quiet());
}

}  // namespace strata
