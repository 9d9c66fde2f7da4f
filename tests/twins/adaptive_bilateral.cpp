#include <cmath>

#include "tests/twins/twins.h"

namespace strata::twin {

Image texture_descriptor(const Image& image, const AdaptiveBilateralOptions& options) {
  const int n = 2 * options.radius + 1;
  const Field p = mirrored(image);
  const Field q =
      tabulate(gaussian(p, options.sigma_blur, static_cast<int>(std::ceil(3 * options.sigma_blur))),
               image.bounds().grown(options.radius), image.channels());
  const auto descriptor = [&](int x, int y, int /*c*/) {
    const auto covariance = [&](const Field& a, const Field& b) {
      double sum = 0;
      for (int c = 0; c < image.channels(); ++c) {
        const double mean_a = fold(a, x, y, c, n, add) / (n * n);
        const double mean_b = fold(b, x, y, c, n, add) / (n * n);
        sum +=
            fold([&](int u, int v, int) { return (a(u, v, c) - mean_a) * (b(u, v, c) - mean_b); },
                 x, y, c, n, add);
      }
      return sum / (n * n * image.channels());
    };
    // Eq. 2.
    return 1 - std::abs((2 * covariance(p, q) + kDescriptorFloor) /
                        (covariance(p, p) + covariance(q, q) + kDescriptorFloor));
  };
  return to_image(descriptor, image.width(), image.height(), 1);
}

Image adaptive_bilateral(const Image& image, const AdaptiveBilateralOptions& options) {
  const Image td = twin::texture_descriptor(image, options);
  const RangePower j = [&](int x, int y, int u, int v) {
    return std::exp(
        -std::pow((td[0].mirrored(x, y) + td[0].mirrored(u, v)) / (2 * options.sigma_j), 2));
  };
  const BilateralWindow window{
      options.radius, options.sigma_space,
      options.sigma_range * std::sqrt(static_cast<float>(image.channels()))};
  // Eq. 9.
  Image u = image.copy();
  for (int i = 0; i < options.iterations; ++i)
    u = joint_bilateral(u, mirrored(u), u.channels(), window, j);
  return u;
}

}  // namespace strata::twin
