#include "common/legacy/split/halos.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/gaussian.h"

namespace strata::legacy {
namespace {

// An outline is where the structure, so blurred, is steepest. It counts from the first slope on,
// and fully from the second: about a step of 0.1 and one of 0.15.
constexpr float kOutlineBlurPixels = 1.2F;
constexpr std::array kOutlineSlopes{0.028F, 0.042F};
// Halos are taken out fully up to the first distance, and not at all from the second.
constexpr int kHaloPixels = 12;
constexpr float kFullHaloPixels = 8;
// Means are kept for this many distances a pixel, in cells of this side, and averaged over a blur
// of so many cells. A shorter stretch of outline would take more of the texture itself.
constexpr int kRingsPerPixel = 3;
constexpr int kRings = 2 * kHaloPixels * kRingsPerPixel + 2;
constexpr int kHaloCellPixels = 16;
constexpr float kHaloBlurCells = 4;
// A mean over about this many pixels of outline is taken by half, as it is mostly chance.
constexpr float kDoubtfulPixels = 6;
// Wide enough to span a fine texture, and narrow enough to end with it.
constexpr float kAmplitudeBlurPixels = 3;

struct Nearest {
  Plane distance;  // From the nearest outline; positive on its brighter side.
  Plane weight;    // From 0, for none, to 1.
};

float rising(float value, float low, float high) {
  return std::clamp((value - low) / (high - low), 0.0F, 1.0F);
}

struct OutlinePoint {
  float x, y;
  float across, down;  // Its normal.
  float weight;
};

// For each row, to a fraction of a pixel.
std::vector<std::vector<OutlinePoint>> outline_points(const Image& structure,
                                                      const Context& context) {
  const int width = structure.width(), height = structure.height();
  Image normals(width, height, 2);
  Plane slopes(width, height, 0);
  context.for_rows(width, height, [&](int y) {
    for (int x = 0; x < width; ++x) {
      // The steepest channel gives the direction, and their sum the brighter side.
      float best_x = 0, best_y = 0, sum_x = 0, sum_y = 0, squared = 0;
      for (const Plane& plane : structure) {
        const float dx =
            (plane.at(std::min(x + 1, width - 1), y) - plane.at(std::max(x - 1, 0), y)) / 2;
        const float dy =
            (plane.at(x, std::min(y + 1, height - 1)) - plane.at(x, std::max(y - 1, 0))) / 2;
        if (dx * dx + dy * dy > best_x * best_x + best_y * best_y) {
          best_x = dx;
          best_y = dy;
        }
        sum_x += dx;
        sum_y += dy;
        squared += dx * dx + dy * dy;
      }
      const float scale = std::copysign(1 / std::sqrt(best_x * best_x + best_y * best_y + 1e-20F),
                                        best_x * sum_x + best_y * sum_y);
      normals[0].at(x, y) = best_x * scale;
      normals[1].at(x, y) = best_y * scale;
      slopes.at(x, y) = std::sqrt(squared / static_cast<float>(structure.channels()));
    }
  });
  std::vector<std::vector<OutlinePoint>> points(height);
  context.for_rows(width, height, [&](int y) {
    for (int x = 0; x < width; ++x) {
      const float slope = slopes.at(x, y), across = normals[0].at(x, y), down = normals[1].at(x, y);
      if (slope <= kOutlineSlopes[0]) continue;
      const float before = sample_at(slopes, x - across, y - down),
                  after = sample_at(slopes, x + across, y + down);
      if (before > slope || after >= slope) continue;
      const float shift = (after - before) / (2 * (2 * slope - before - after));
      points[y].push_back({x + shift * across, y + shift * down, across, down,
                           rising(slope, kOutlineSlopes[0], kOutlineSlopes[1])});
    }
  });
  return points;
}

Nearest nearest_outlines(const Image& structure, const Context& context) {
  const int width = structure.width(), height = structure.height();
  const auto points = outline_points(structure, context);
  Nearest nearest{Plane(width, height, 0), Plane(width, height, 0)};
  context.for_rows(width, height, [&](int y) {
    std::vector<float> least(width, kHaloPixels * kHaloPixels);
    std::vector<const OutlinePoint*> found(width);
    for (int row = std::max(0, y - kHaloPixels); row < std::min(height, y + kHaloPixels + 1);
         ++row) {
      for (const OutlinePoint& point : points[row]) {
        const float dy = y - point.y;
        const auto middle = static_cast<int>(point.x);
        for (int x = std::max(0, middle - kHaloPixels);
             x < std::min(width, middle + kHaloPixels + 1); ++x) {
          const float squared = (x - point.x) * (x - point.x) + dy * dy;
          found[x] = squared < least[x] ? &point : found[x];
          least[x] = std::min(least[x], squared);
        }
      }
    }
    for (int x = 0; x < width; ++x) {
      if (found[x] == nullptr) continue;
      const OutlinePoint& point = *found[x];
      nearest.distance.at(x, y) = (x - point.x) * point.across + (y - point.y) * point.down;
      nearest.weight.at(x, y) =
          point.weight * rising(std::sqrt(least[x]), kHaloPixels, kFullHaloPixels);
    }
  });
  return nearest;
}

}  // namespace

// A halo is taken to be the texture's local amplitude, times a function of the distance that
// changes slowly from place to place. So where there is no texture, none is made.
void remove_halos(const Image& picture, Image& texture, const Context& context) {
  const Nearest nearest = nearest_outlines(
      gaussian_blur(difference(picture, texture, context), kOutlineBlurPixels, context), context);
  const int width = texture.width(), height = texture.height(), channels = texture.channels();
  Plane amplitude(width, height, 0);
  for (const Plane& plane : texture)
    transform_into(
        amplitude, context, [](float sum, float value) { return sum + std::abs(value); }, amplitude,
        plane);
  amplitude = gaussian_blur(amplitude, kAmplitudeBlurPixels, context);

  // For each ring: the sum of each channel, of the amplitude, and of the pixels.
  const int columns = divide_up(width, kHaloCellPixels), rows = divide_up(height, kHaloCellPixels);
  std::vector<Image> rings(kRings);
  for (Image& ring : rings) {
    ring = Image(columns, rows, channels + 2);
    for (Plane& plane : ring) plane.fill(0);
  }
  const auto for_near_pixels = [&](const auto& visit) {
    context.for_each(rows, [&](int row, int /*worker*/) {
      for (int y = row * kHaloCellPixels; y < std::min(height, (row + 1) * kHaloCellPixels); ++y) {
        for (int x = 0; x < width; ++x) {
          const float weight = nearest.weight.at(x, y);
          if (weight == 0) continue;
          const float place =
              std::max(0.0F, nearest.distance.at(x, y) + kHaloPixels) * kRingsPerPixel;
          const auto ring = static_cast<int>(place);
          visit(x, y, rings[ring], weight * (ring + 1 - place));
          visit(x, y, rings[ring + 1], weight * (place - ring));
        }
      }
    });
  };
  for_near_pixels([&](int x, int y, Image& ring, float share) {
    const int u = x / kHaloCellPixels, v = y / kHaloCellPixels;
    for (int c = 0; c < channels; ++c) ring[c].at(u, v) += share * texture[c].at(x, y);
    ring[channels].at(u, v) += share * amplitude.at(x, y);
    ring[channels + 1].at(u, v) += share;
  });
  // What a blur leaves in a cell of a stretch of outline that lies in it.
  const float doubt =
      kDoubtfulPixels / kRingsPerPixel / (6.2832F * kHaloBlurCells * kHaloBlurCells);
  context.for_each(kRings, [&](int index, int /*worker*/) {
    Image& ring = rings[index] = gaussian_blur(rings[index], kHaloBlurCells, Context());
    for (int c = 0; c < channels; ++c) {
      transform_into(
          ring[c], Context(),
          [doubt](float sum, float amplitudes, float pixels) {
            return sum * pixels / ((amplitudes + 1e-9F) * (pixels + doubt));
          },
          ring[c], ring[channels], ring[channels + 1]);
    }
  });
  for_near_pixels([&](int x, int y, Image& ring, float share) {
    const float u = (x + 0.5F) / kHaloCellPixels - 0.5F, v = (y + 0.5F) / kHaloCellPixels - 0.5F;
    for (int c = 0; c < channels; ++c)
      texture[c].at(x, y) -= share * amplitude.at(x, y) * sample_at(ring[c], u, v);
  });
}

}  // namespace strata::legacy
