#include "common/legacy/outlines.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <vector>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"

namespace strata::legacy {
namespace {

constexpr int kCell = 4;
constexpr int kHalfLength = 40;
constexpr float kDirectionBlur = 14;
// An edge counts from the first of each pair on, and fully from the second.
constexpr std::array kCoherence{0.88F, 0.97F};
constexpr std::array kSlope{0.01F, 0.022F};
// Stripes that run along the edge do not average out either, so the edge's slope limits the change.
constexpr float kMostOverSlope = 0.5F;

constexpr float kToneBlur = 10;
constexpr float kMostTone = 1.0F / 255;

float ramp(float value, const std::array<float, 2>& ends) {
  const float t = std::clamp((value - ends[0]) / (ends[1] - ends[0]), 0.0F, 1.0F);
  return t * t * (3 - 2 * t);
}

// The structure tensor of image − texture in each cell, as gx² + gy², gx² − gy² and 2·gx·gy.
Image structure_tensor(const Image& image, const Image& texture, const Context& context) {
  const int width = image.width(), height = image.height();
  Image cells(divide_up(width, kCell), divide_up(height, kCell), 3);
  const float share = 0.25F / static_cast<float>(kCell * kCell * image.channels());
  context.for_rows(kCell * width, cells.height(), [&](int row) {
    std::vector<float> level(width + 2), xx(cells.width() * kCell), yy(xx), xy(xx);
    for (int y = row * kCell; y < std::min(height, (row + 1) * kCell); ++y) {
      const int up = std::max(0, y - 1), down = std::min(height - 1, y + 1);
      for (int c = 0; c < image.channels(); ++c) {
        std::transform(image[c].row(y), image[c].row(y) + width, texture[c].row(y), &level[1],
                       std::minus());
        level.front() = level[1];
        level.back() = level[width];
        const float *f_up = image[c].row(up), *f_down = image[c].row(down);
        const float *t_up = texture[c].row(up), *t_down = texture[c].row(down);
        for (int x = 0; x < width; ++x)
          xy[x] += (level[x + 2] - level[x]) * (f_down[x] - t_down[x] - f_up[x] + t_up[x]);
        for (int x = 0; x < width; ++x)
          xx[x] += (level[x + 2] - level[x]) * (level[x + 2] - level[x]);
        for (int x = 0; x < width; ++x) {
          const float gy = f_down[x] - t_down[x] - f_up[x] + t_up[x];
          yy[x] += gy * gy;
        }
      }
    }
    for (int x = 0; x < cells.width(); ++x) {
      const auto sum = [x, share](const std::vector<float>& values) {
        return share * std::accumulate(&values[x * kCell], &values[x * kCell] + kCell, 0.0F);
      };
      cells[0].at(x, row) = sum(xx) + sum(yy);
      cells[1].at(x, row) = sum(xx) - sum(yy);
      cells[2].at(x, row) = 2 * sum(xy);
    }
  });
  return cells;
}

// Neighbours in a row, which share one direction.
constexpr int kRun = 8;
using Run = std::array<float, kRun>;

// For the run at (x, y), the means along lines at this angle, as far as those are inside the image.
std::array<Run, 3> means_along(const Image& image, int x, int y, float angle) {
  const float dx = std::cos(angle), dy = std::sin(angle);
  const int right = image.width() - kRun, bottom = image.height() - 1;
  std::array<Run, 3> sums{};
  float total = 0;
  for (int t = -kHalfLength; t <= kHalfLength; ++t) {
    const float u = x + t * dx, v = y + t * dy;
    if (u < 0 || v < 0 || u > right || v > bottom) continue;
    const int u0 = static_cast<int>(u), v0 = static_cast<int>(v);
    const int across = u0 < right ? 1 : 0, v1 = std::min(v0 + 1, bottom);
    const auto weight = static_cast<float>((kHalfLength + 1) * (kHalfLength + 1) - t * t);
    total += weight;
    for (int c = 0; c < image.channels(); ++c) {
      const float *upper = image[c].row(v0) + u0, *lower = image[c].row(v1) + u0;
      Run next;
      for (int i = 0; i < kRun; ++i) {
        const float above = upper[i] + (u - u0) * (upper[i + across] - upper[i]);
        const float below = lower[i] + (u - u0) * (lower[i + across] - lower[i]);
        next[i] = sums[c][i] + weight * (above + (v - v0) * (below - above));
      }
      sums[c] = next;
    }
  }
  for (Run& run : sums) {
    for (float& value : run) value /= total;
  }
  return sums;
}

}  // namespace

void remove_tone(Image& texture, const Context& context) {
  const Image tone = gaussian_blur(reduce(texture, kCell, context), kToneBlur / kCell, context);
  for (int c = 0; c < texture.channels(); ++c) {
    transform_into(
        texture[c], context,
        [](float value, float mean) {
          // Where there is no texture, none is made.
          const float most = std::min(kMostTone, std::abs(value));
          return value - std::clamp(mean, -most, most);
        },
        texture[c], enlarge(tone[c], kCell, texture.bounds(), context, Kernel::kLinear));
  }
}

void remove_outlines(const Image& image, Image& texture, const Context& context) {
  if (image.width() < kRun) return;
  const Image cells = structure_tensor(image, texture, context);
  const Image wide = gaussian_blur(cells, kDirectionBlur / kCell, context);
  const Plane slopes = transform(
      context, [](float energy) { return std::sqrt(energy); },
      gaussian_blur(cells[0], 0.55F, context));
  const Plane weights = transform(
      context,
      [](float slope, float energy, float a, float b) {
        return ramp(slope, kSlope) * ramp(std::hypot(a, b) / (energy + 1e-9F), kCoherence);
      },
      slopes, wide[0], wide[1], wide[2]);
  const Plane anywhere_near = gaussian_blur(weights, 0.3F, context);

  // Applied afterwards, since each mean reads the texture as it was.
  std::vector<std::vector<std::pair<int, Colour>>> changes(image.height());
  context.for_rows(image.width(), image.height(), [&](int y) {
    const auto place = [](int pixel, int count) {
      return std::clamp((pixel + 0.5F) / kCell - 0.5F, 0.0F, count - 1.0F);
    };
    const float v = place(y, cells.height());
    for (int first = 0; first < image.width(); first += kRun) {
      const int left = std::min(first, image.width() - kRun);
      const auto near = [&](int x) { return anywhere_near.at(x / kCell, y / kCell) > 0; };
      if (!near(left) && !near(left + kRun - 1)) continue;
      const float middle = (place(left, cells.width()) + place(left + kRun - 1, cells.width())) / 2;
      const std::array<Run, 3> means = means_along(
          texture, left, y,
          std::atan2(-sample_at(wide[2], middle, v), -sample_at(wide[1], middle, v)) / 2);
      for (int x = first; x < left + kRun; ++x) {
        const float u = place(x, cells.width());
        const float weight = sample_at(weights, u, v);
        if (weight < 0.01F) continue;
        const float most = kMostOverSlope * sample_at(slopes, u, v);
        Colour& change = changes[y].emplace_back(x, Colour{}).second;
        for (int c = 0; c < 3; ++c)
          change[c] = weight * std::clamp(means[c][x - left], -most, most);
      }
    }
  });
  context.for_rows(image.width(), image.height(), [&](int y) {
    for (const auto& [x, change] : changes[y]) {
      for (int c = 0; c < image.channels(); ++c) texture[c].at(x, y) -= change[c];
    }
  });
}

}  // namespace strata::legacy
