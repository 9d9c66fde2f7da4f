#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "common/methods/spectral/flow.h"
#include "common/methods/spectral/gabor.h"
#include "tests/twins/twins.h"

namespace strata::twin {
namespace {

using Values = std::vector<double>;

// One implicit step of Eq. 3, by projected gradient ascent on the dual. Returns the speed, div p.
Values speed_of(const Values& u, const Image& shape, double step, Values& p) {
  const int width = shape.width(), height = shape.height(), channels = shape.channels();
  const int count = static_cast<int>(u.size());
  const std::array<int, 2> strides{channels, width * channels};
  const auto inside = [&](int i, int axis) {
    return axis == 0 ? i / channels % width + 1 < width : i / strides[1] + 1 < height;
  };
  Values divergence(count);
  for (int iteration = 0; iteration < 1500; ++iteration) {
    for (int i = 0; i < count; ++i) {
      divergence[i] = 0;
      for (int axis = 0; axis < 2; ++axis) {
        divergence[i] +=
            p[2 * i + axis] - (i >= strides[axis] ? p[2 * (i - strides[axis]) + axis] : 0);
      }
    }
    for (int pixel = 0; pixel < count; pixel += channels) {
      double squared = 0;
      for (int j = 2 * pixel; j < 2 * (pixel + channels); ++j) {
        const int i = j / 2, next = i + strides[j % 2];
        if (inside(i, j % 2))
          p[j] += 0.24 * ((u[next] - u[i]) / step + divergence[next] - divergence[i]);
        squared += p[j] * p[j];
      }
      for (int j = 2 * pixel; j < 2 * (pixel + channels); ++j)
        p[j] /= std::max(1.0, std::sqrt(squared / channels));
    }
  }
  return divergence;
}

}  // namespace

Image low_pass(const Image& image, int index) {
  Values u;
  for (int i = 0; i < image.bounds().area(); ++i) {
    for (const Plane& plane : image) u.push_back(plane.at(i % image.width(), i / image.width()));
  }
  Values rest = u;
  Values p(2 * u.size());
  Values before(u.size());
  for (int i = 0; i <= index; ++i) {
    const double time = i == 0 ? 0 : component_time(i);
    const double step = component_time(i + 1) - time;
    const Values speed = speed_of(u, image, step, p);
    for (size_t j = 0; j < u.size(); ++j) {
      rest[j] -= time * (speed[j] - before[j]);  // Eq. 4, over one step.
      u[j] += step * speed[j];
    }
    before = speed;
  }
  return to_image(
      [&](int x, int y, int c) { return rest[(y * image.width() + x) * image.channels() + c]; },
      image.width(), image.height(), image.channels());
}

Plane strongest_response(const Plane& plane, double wavelength) {
  constexpr double kPi = std::numbers::pi;
  const double sigma = kGaborWidth * wavelength;
  const int reach = static_cast<int>(4 * sigma);
  Plane strongest(plane.width(), plane.height(), 0);
  for (int direction = 0; direction < kOrientations; ++direction) {
    // Eq. 9 and 10, less its answer to flat grey.
    const double angle = kPi * direction / kOrientations;
    std::vector<std::complex<double>> kernel;
    for (int v = -reach; v <= reach; ++v) {
      for (int u = -reach; u <= reach; ++u) {
        const auto wave =
            std::polar(1.0, 2 * kPi * (u * std::sin(angle) + v * std::cos(angle)) / wavelength);
        kernel.push_back((wave - std::exp(-2 * std::pow(kPi * kGaborWidth, 2))) *
                         std::exp(-(u * u + v * v) / (2 * sigma * sigma)) /
                         (2 * kPi * sigma * sigma));
      }
    }
    for (int i = 0; i < plane.bounds().area(); ++i) {
      const int x = i % plane.width(), y = i / plane.width();
      std::complex<double> sum;
      auto weight = kernel.begin();
      for (int v = -reach; v <= reach; ++v) {
        for (int u = -reach; u <= reach; ++u)
          sum += *weight++ * double{plane.mirrored(x - u, y - v)};
      }
      strongest.at(x, y) = std::max(strongest.at(x, y), static_cast<float>(2 * std::abs(sum)));
    }
  }
  return strongest;
}

}  // namespace strata::twin
