#include <array>
#include <cmath>

#include "tests/twins/twins.h"

namespace strata::twin {
namespace {

double catmull_rom(double distance) {
  const double d = std::abs(distance);
  if (d < 1) return 1.5 * d * d * d - 2.5 * d * d + 1;
  return d < 2 ? -0.5 * d * d * d + 2.5 * d * d - 4 * d + 2 : 0;
}

// Each pixel of the result spans `step` of the field's.
Field resampled(const Field& field, double step) {
  return [=](int x, int y, int c) {
    const double u = (x + 0.5) * step - 0.5, v = (y + 0.5) * step - 0.5,
                 width = std::max(step, 1.0);
    double sum = 0;
    for (int j = static_cast<int>(std::ceil(v - 2 * width)); j < v + 2 * width; ++j) {
      for (int i = static_cast<int>(std::ceil(u - 2 * width)); i < u + 2 * width; ++i)
        sum += field(i, j, c) * catmull_rom((i - u) / width) * catmull_rom((j - v) / width);
    }
    return sum / (width * width);
  };
}

Field in_opponent_colours(const Field& field, int channels) {
  return [=](int x, int y, int c) {
    if (channels == 1) return c == 0 ? field(x, y, 0) : 0;
    const double r = field(x, y, 0), g = field(x, y, 1), b = field(x, y, 2);
    return std::array{(r + g + b) / 3, r - b, (r + b) / 2 - g}[c];
  };
}

}  // namespace

Field halved(const Field& field) { return resampled(field, 2); }
Field doubled(const Field& field) { return resampled(field, 0.5); }

Image refine(const Network& refiner, const Image& picture, const Image& half,
             const Image& half_texture) {
  const int channels = picture.channels();
  const Field detail = tabulate(
      [&](int x, int y, int c) { return picture[c].at(x, y) - doubled(mirrored(half))(x, y, c); },
      picture.bounds(), channels);
  const Field dropped = in_opponent_colours(detail, channels);
  const Field grain = in_opponent_colours(mirrored(half_texture), channels);
  const Field structure = in_opponent_colours(
      [&](int x, int y, int c) { return half[c].mirrored(x, y) - half_texture[c].mirrored(x, y); },
      channels);
  const Image features = to_image(
      [&](int x, int y, int i) {
        const auto block = [&](int pixel, int c) {
          return dropped(2 * x + pixel % 2, 2 * y + pixel / 2, c);
        };
        if (i < 4) return block(i, 0);
        if (const int c = i / 2 - 1; i < 8)
          return (block(3, c) + block(1 + i % 2, c) - block(2 - i % 2, c) - block(0, c)) / 4;
        if (i < 11) return grain(x, y, i - 8) / 2;
        return structure(x, y, i - 11) - gaussian(structure, 1, 3)(x, y, i - 11);
      },
      half.width(), half.height(), 14);
  const Field energy = [&](int x, int y, int) {
    double sum = 0;
    for (const Plane& plane : features) sum += plane.mirrored(x, y) * plane.mirrored(x, y) / 4;
    return sum;
  };
  const Field squared = tabulate(gaussian(energy, 1.3, 4), half.bounds(), 1);
  const auto mean_square = [&](int first) {
    return tabulate(gaussian(
                        [&features, first](int x, int y, int) {
                          return std::pow(std::hypot(features[first].mirrored(x, y),
                                                     features[first + 1].mirrored(x, y),
                                                     features[first + 2].mirrored(x, y)),
                                          2);
                        },
                        1.3, 4),
                    half.bounds(), 1);
  };
  const Field grains = mean_square(8), edges = mean_square(11);
  const auto say = [&](int x, int y) {
    return std::clamp(
        std::sqrt(edges(x, y, 0)) / std::hypot(0.0012, 0.05 * 2 * std::sqrt(grains(x, y, 0))) - 1,
        0.0, 1.0);
  };
  const Image cells = to_image(
      [&](int column, int row, int) {
        for (int y = std::max(0, 4 * row - 4); y < std::min(half.height(), 4 * row + 8); ++y) {
          for (int x = std::max(0, 4 * column - 4); x < std::min(half.width(), 4 * column + 8);
               ++x) {
            if (say(x, y) > 0) return 1.0;
          }
        }
        return 0.0;
      },
      half.width() / 4, half.height() / 4, 1);
  const Image output =
      run_network(refiner,
                  to_image(
                      [&](int x, int y, int i) {
                        const double amplitude = std::sqrt(squared(x, y, 0) + 1e-6);
                        if (i < 14) return features[i].at(x, y) / amplitude;
                        return i == 14 ? structure(x, y, 0) - 0.5 : 0.7 + 0.2 * std::log(amplitude);
                      },
                      half.width(), half.height(), 16),
                  &cells[0]);
  return to_image(
      [&](int x, int y, int c) {
        const int pixel = y % 2 * 2 + x % 2;
        const auto said = [&](int i) { return static_cast<double>(output[i].at(x / 2, y / 2)); };
        const double gate = 0.5 + 0.5 * said(12 + pixel) / std::hypot(1, said(12 + pixel));
        const double light = said(3 * pixel), a = said(3 * pixel + 1), b = said(3 * pixel + 2);
        const double correction =
            channels == 1
                ? light
                : std::array{light + a / 2 + b / 3, light - 2 * b / 3, light - a / 2 + b / 3}[c];
        return doubled(mirrored(half_texture))(x, y, c) +
               std::lerp(
                   detail(x, y, c),
                   gate * detail(x, y, c) + 0.5 * std::sqrt(squared(x / 2, y / 2, 0)) * correction,
                   say(x / 2, y / 2));
      },
      picture.width(), picture.height(), channels);
}

}  // namespace strata::twin
