#include <cmath>

#include "tests/twins/twins.h"

namespace strata::twin {
namespace {

Image one_pass(const Image& image, const PatchShiftOptions& options) {
  const int k = options.k;
  const int channels = image.channels();
  const Rect guided = image.bounds().grown(k - 1);
  const Rect patches = guided.grown(k / 2);
  const Field input = tabulate(mirrored(image), patches.grown(k), channels);

  const Field gradient = tabulate(
      [&](int x, int y, int c) {
        return std::hypot(input(x + 1, y, c) - input(x, y, c), input(x, y + 1, c) - input(x, y, c));
      },
      patches.grown(k / 2), channels);
  const Field blurred =
      tabulate([&](int x, int y, int c) { return fold(input, x, y, c, k, add) / (k * k); }, patches,
               channels);
  // Eq. 3 and 4.
  const Field mrtv = tabulate(
      [&](int x, int y, int /*c*/) {
        double range = 0;
        double ratio = 0;
        for (int c = 0; c < channels; ++c) {
          range += fold(input, x, y, c, k, larger) - fold(input, x, y, c, k, smaller);
          ratio += fold(gradient, x, y, c, k, larger) / (fold(gradient, x, y, c, k, add) + 1e-9);
        }
        return range / channels * ratio / channels;
      },
      patches, 1);
  // Eq. 5 and 6.
  const Field guide = tabulate(
      [&](int x, int y, int c) {
        int qx = x - k / 2;
        int qy = y - k / 2;
        for (int v = y - k / 2; v <= y + k / 2; ++v) {
          for (int u = x - k / 2; u <= x + k / 2; ++u) {
            if (mrtv(u, v, 0) >= mrtv(qx, qy, 0)) continue;
            qx = u;
            qy = v;
          }
        }
        const double lead = mrtv(x, y, 0) - mrtv(qx, qy, 0);
        const double alpha = 2 * (1 / (1 + std::exp(-options.sharpness * k * lead)) - 0.5);
        return alpha * blurred(qx, qy, c) + (1 - alpha) * blurred(x, y, c);
      },
      guided, channels);
  return joint_bilateral(image, guide, channels,
                         {k - 1, static_cast<float>(k - 1),
                          options.sigma_range * std::sqrt(static_cast<float>(channels))});
}

}  // namespace

Image patch_shift(const Image& image, const PatchShiftOptions& options) {
  Image result = image.copy();
  for (int i = 0; i < options.iterations; ++i) result = one_pass(result, options);
  return result;
}

}  // namespace strata::twin
