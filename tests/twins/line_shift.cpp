#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "tests/twins/twins.h"

namespace strata::twin {

Image to_luv(const Image& image) {
  return to_image(
      [&](int x, int y, int c) {
        std::array<double, 3> rgb{};
        for (int i = 0; i < 3; ++i) {
          const double v = image[i % image.channels()].at(x, y);
          rgb[i] = v <= 0.04045 ? v / 12.92 : std::pow((v + 0.055) / 1.055, 2.4);
        }
        const double cie_x = 0.4124 * rgb[0] + 0.3576 * rgb[1] + 0.1805 * rgb[2];
        const double cie_y = 0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2];
        const double cie_z = 0.0193 * rgb[0] + 0.1192 * rgb[1] + 0.9505 * rgb[2];
        const double l =
            cie_y > 216.0 / 24389 ? 1.16 * std::cbrt(cie_y) - 0.16 : cie_y * 24389 / 2700;
        const double sum = cie_x + 15 * cie_y + 3 * cie_z + 1e-30;
        return std::array{l, 13 * l * (4 * cie_x / sum - 0.197841),
                          13 * l * (9 * cie_y / sum - 0.468323)}[c];
      },
      image.width(), image.height(), image.channels());
}

Image line_shift_pass(const Image& image, const Plane& edges, const LineShiftOptions& options) {
  const int k = options.k;
  const Image luv = twin::to_luv(image);
  const auto guide_at = [&](int x, int y, int /*c*/) {
    double total = 0;
    double sum = 0;
    for (int i = 0; i < options.orientations; ++i) {
      const double angle = std::numbers::pi * i / options.orientations;
      const auto mean_of = [&](int shift, const std::function<double(int, int)>& value) {
        double mean = 0;
        for (int t = shift - k / 2; t <= shift + k / 2; ++t) {
          mean += value(x + static_cast<int>(std::lround(t * 1.000000001 * std::cos(angle))),
                        y + static_cast<int>(std::lround(t * 1.000000001 * std::sin(angle)))) /
                  k;
        }
        return mean;
      };
      // Eq. 1 and 2.
      double cleanest = INFINITY;
      int chosen = 0;
      for (int shift = -k / 2; shift <= k / 2; ++shift) {
        const double mean = mean_of(shift, [&](int u, int v) { return edges.mirrored(u, v); });
        const double variance =
            mean_of(shift, [&](int u, int v) { return std::pow(edges.mirrored(u, v) - mean, 2); }) +
            kShiftPenalty * std::abs(shift) / k;
        if (variance >= cleanest) continue;
        cleanest = variance;
        chosen = shift;
      }
      // Eq. 3 to 5.
      const double weight = std::exp(-options.sharpness * k * cleanest);
      total += weight;
      sum += weight * mean_of(chosen, [&](int u, int v) { return luv[0].mirrored(u, v); });
    }
    // Eq. 6.
    const double alpha = total / options.orientations;
    return (1 - alpha) * sum / total + alpha * fold(mirrored(luv), x, y, 0, k, add) / (k * k);
  };
  const Image guide = to_image(guide_at, image.width(), image.height(), 1);

  BilateralWindow window{k - 1, static_cast<float>(k - 1) / 2, options.sigma_range};
  Image result = joint_bilateral(image, mirrored(guide), 1, window);
  window.sigma_range *= std::sqrt(static_cast<float>(image.channels()));
  for (int pass = 0; pass < options.self_guided_passes; ++pass) {
    result = joint_bilateral(result, mirrored(result), image.channels(), window);
  }
  return result;
}

}  // namespace strata::twin
