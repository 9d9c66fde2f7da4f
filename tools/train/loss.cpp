#include "tools/train/loss.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"

namespace strata::train {
namespace {

// Errors below this count by their square, and larger ones by their size, which keeps edges crisp.
constexpr float kKnee = 0.03F;
// The loss is the root of the mean cost plus this, so that clean examples weigh as much as hard
// ones.
constexpr double kFloor = 1.5e-4;
// An error that follows the structure's edges is a halo at a high gain, and one that follows the
// texture is its ghost at gain 0. Within squares of this side, each counts so many times more. Were
// only the halo to count, a network would keep whatever might be an edge.
constexpr int kHaloSide = 32;
constexpr float kHaloWeight = 0.4F;  // For edges as seen at each of these blurs.
constexpr std::array kHaloBlurs{1.0F, 3.5F};
constexpr float kGhostWeight = 0.8F;
// Long, plain outlines are never in doubt, so over a whole example of them a halo can count far
// more.
constexpr float kPlainHaloWeight = 5;
constexpr std::array kPlainHaloBlurs{0.6F, 1.5F, 4.0F};

// Adds the slope of the cost of the part of `errors` that is a multiple of `edges`.
void add_slope_along(const Image& errors, const Image& edges, const Plane& sureness, int side,
                     float weight, Image& slope) {
  constexpr float kFaintEdges = 0.02F;  // A square's energy, below which there are none.
  constexpr float kSteepest = 3;
  std::vector<float> along(side), energy(side);
  for (int top = 0; top < errors.height(); top += side) {
    for (int left = 0; left < errors.width(); left += side) {
      const auto for_rows = [&](const auto& visit) {
        for (int c = 0; c < errors.channels(); ++c) {
          for (int y = top; y < top + side; ++y)
            visit(errors[c].row(y) + left, edges[c].row(y) + left, sureness.row(y) + left,
                  slope[c].row(y) + left);
        }
      };
      std::ranges::fill(along, 0.0F);
      std::ranges::fill(energy, 0.0F);
      for_rows([&](const float* error, const float* edge, const float* sure, float*) {
        for (int x = 0; x < side; ++x) {
          along[x] += sure[x] * error[x] * edge[x];
          energy[x] += sure[x] * edge[x] * edge[x];
        }
      });
      const float multiple = weight / kKnee * std::accumulate(along.begin(), along.end(), 0.0F) /
                             std::accumulate(energy.begin(), energy.end(), kFaintEdges);
      for_rows([&](const float*, const float* edge, const float* sure, float* to) {
        for (int x = 0; x < side; ++x)
          to[x] += sure[x] * std::clamp(multiple * edge[x], -kSteepest, kSteepest);
      });
    }
  }
}

}  // namespace

Loss loss_of(const Image& texture, const Example& example) {
  const Context context;
  const Image truth = difference(example.picture, example.structure, context);
  const Image errors = difference(texture, truth, context);
  const int width = errors.width();
  Loss loss{0, image_like(errors)};
  std::vector<float> costs(width), squares(width);
  for (int c = 0; c < errors.channels(); ++c) {
    for (int y = 0; y < errors.height(); ++y) {
      const float *error = errors[c].row(y), *sure = example.sureness.row(y);
      float* slope = loss.slope[c].row(y);
      for (int x = 0; x < width; ++x) {
        const float root = std::sqrt(error[x] * error[x] + kKnee * kKnee);
        costs[x] += sure[x] * (root - kKnee);
        squares[x] += sure[x] * error[x] * error[x];
        slope[x] = sure[x] * error[x] / root;
      }
    }
  }
  const auto count_halo = [&](float sigma, int side, float weight) {
    const Image& sharp = example.structure;
    add_slope_along(errors, difference(sharp, gaussian_blur(sharp, sigma, context), context),
                    example.sureness, side, weight, loss.slope);
  };
  for (const float sigma : kHaloBlurs) count_halo(sigma, kHaloSide, kHaloWeight);
  for (const float sigma : kPlainHaloBlurs) {
    if (example.plain) count_halo(sigma, width, kPlainHaloWeight);
  }
  add_slope_along(errors, truth, example.sureness, kHaloSide, kGhostWeight, loss.slope);
  const auto count = static_cast<double>(errors.bounds().area() * errors.channels());
  loss.squared = std::accumulate(squares.begin(), squares.end(), 0.0) / count;
  const double root = std::sqrt(std::accumulate(costs.begin(), costs.end(), 0.0) / count + kFloor);
  for (Plane& plane : loss.slope) {
    transform_into(
        plane, context,
        [scale = static_cast<float>(1 / (2 * root * count))](float v) { return scale * v; }, plane);
  }
  return loss;
}

}  // namespace strata::train
