#include "common/methods/pattern/windows.h"

#include <array>
#include <cmath>
#include <numbers>

namespace strata {
namespace {

using ColourMatrix = std::array<std::array<float, 3>, 3>;

constexpr float kRootOfSixth = 0.40824829F, kRootOfEighteenth = 0.23570226F;
constexpr ColourMatrix kToOpponent{
    {{1 / 3.0F, 1 / 3.0F, 1 / 3.0F},
     {kRootOfSixth, 0, -kRootOfSixth},
     {kRootOfEighteenth, -2 * kRootOfEighteenth, kRootOfEighteenth}}};

void mix_channels(Image& image, const ColourMatrix& matrix, const Context& context) {
  if (image.channels() == 1) return;
  context.for_rows(image.width(), image.height(), [&, m = matrix, width = image.width()](int y) {
    float *first = image[0].row(y), *second = image[1].row(y), *third = image[2].row(y);
    const ColourMatrix k = m;
    for (int x = 0, end = width; x < end; ++x) {
      const float a = first[x], b = second[x], c = third[x];
      first[x] = k[0][0] * a + k[0][1] * b + k[0][2] * c;
      second[x] = k[1][0] * a + k[1][1] * b + k[1][2] * c;
      third[x] = k[2][0] * a + k[2][1] * b + k[2][2] * c;
    }
  });
}

}  // namespace

void turn_to_opponent(Image& image, const Context& context) {
  mix_channels(image, kToOpponent, context);
}

void turn_from_opponent(Image& image, const Context& context) {
  ColourMatrix back;
  for (int i = 0; i < 9; ++i) back[i / 3][i % 3] = 3 * kToOpponent[i % 3][i / 3];
  mix_channels(image, back, context);
}

Image block_means(const Image& image) {
  Image means(image.width() / 2, image.height() / 2, image.channels());
  for (int c = 0; c < image.channels(); ++c) {
    for (int y = 0; y < means.height(); ++y) {
      const float *upper = image[c].row(2 * y), *lower = image[c].row(2 * y + 1);
      float* to = means[c].row(y);
      for (int x = 0, width = means.width(); x < width; ++x)
        to[x] = (upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1]) / 4;
    }
  }
  return means;
}

std::vector<float> sine_window(int side) { return flat_sine_window(side, divide_up(side, 2)); }

std::vector<float> flat_sine_window(int side, int overlap) {
  std::vector<float> window(side);
  for (int i = 0; i < side; ++i)
    window[i] = std::sin(std::numbers::pi_v<float> / 2 *
                         std::min(1.0F, (std::min(i, side - 1 - i) + 0.5F) / overlap));
  return window;
}

std::vector<float> tapered_window(int side, int fall) {
  std::vector<float> window(side);
  for (int i = 0; i < side; ++i)
    window[i] = smooth_step(std::min(i, side - 1 - i) + 0.5F, 0, std::max(1, fall));
  return window;
}

void add_windowed(const std::vector<RealGrid>& grids, const std::vector<float>& across,
                  const std::vector<float>& down, float factor, const Rect& place, Image& image) {
  const Rect part = place.intersection(image.bounds()), own = part.within(place);
  for (int c = 0; c < image.channels(); ++c) {
    for (int y = 0; y < part.height; ++y) {
      const float *from = grids[c].values(own.y + y) + own.x, *window = &across[own.x];
      const float weight = factor * down[own.y + y];
      float* to = image[c].row(part.y + y) + part.x;
      for (int x = 0; x < part.width; ++x) to[x] += from[x] * window[x] * weight;
    }
  }
}

}  // namespace strata
