#include "common/legacy/surface.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "common/image/resample.h"

namespace strata::legacy {
namespace {

constexpr int kCellSide = 16;
constexpr int kNodes = 64;
constexpr int kRobustRounds = 6;

}  // namespace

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
    observations.push_back({left + sum.x / count, top + sum.y / count,
                            weighted_quantile(times, 0.5),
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
  const double median = weighted_quantile(items, 0.5);
  // A plane may not run away where there are no data.
  lowest_ = static_cast<float>(items.front().first) - 1;
  highest_ = static_cast<float>(items.back().first) + 1;
  set_nodes([median](double, double) { return median; });

  // Tukey's biweight, starting from least squares. A constant stays the median.
  std::vector<double> trust(observations.size(), 1);
  for (int round = 0; round < (kind == SurfaceKind::kPlane ? kRobustRounds : 3); ++round) {
    if (kind == SurfaceKind::kPlane) {
      const std::array plane = fit_plane(observations, trust, domain.x + domain.width / 2.0,
                                         domain.y + domain.height / 2.0, 0, side);
      set_nodes([&](double x, double y) {
        return plane[0] + plane[1] * (x - domain.x - domain.width / 2.0) / side +
               plane[2] * (y - domain.y - domain.height / 2.0) / side;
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
    scatter_ = static_cast<float>(1.48 * weighted_quantile(items, 0.5));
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

}  // namespace strata::legacy
