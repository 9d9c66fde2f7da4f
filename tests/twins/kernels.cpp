#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "tests/twins/twins.h"

namespace strata::twin {

Field mirrored(const Image& image) {
  return [&image](int x, int y, int c) { return image[c].mirrored(x, y); };
}

Field tabulate(const Field& field, const Rect& rect, int channels) {
  auto values = std::make_shared<std::vector<double>>();
  for (int y = rect.y; y < rect.bottom(); ++y) {
    for (int x = rect.x; x < rect.right(); ++x) {
      for (int c = 0; c < channels; ++c) values->push_back(field(x, y, c));
    }
  }
  return [=](int x, int y, int c) {
    return values->at(((y - rect.y) * rect.width + x - rect.x) * channels + c);
  };
}

Image to_image(const Field& field, int width, int height, int channels) {
  Image image(width, height, channels);
  for (int c = 0; c < channels; ++c) {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) image[c].at(x, y) = static_cast<float>(field(x, y, c));
    }
  }
  return image;
}

double add(double a, double b) { return a + b; }
double smaller(double a, double b) { return std::min(a, b); }
double larger(double a, double b) { return std::max(a, b); }

double fold(const Field& field, int x, int y, int c, int k, double (*op)(double, double)) {
  double result = field(x - k / 2, y - k / 2, c);
  for (int i = 1; i < k * k; ++i)
    result = op(result, field(x + i % k - k / 2, y + i / k - k / 2, c));
  return result;
}

Field gaussian(const Field& field, double sigma, int radius) {
  std::vector<double> weights;
  for (int d = -radius; d <= radius; ++d) weights.push_back(std::exp(-d * d / (2 * sigma * sigma)));
  return [=](int x, int y, int c) {
    double sum = 0;
    double total = 0;
    for (int dy = -radius; dy <= radius; ++dy) {
      for (int dx = -radius; dx <= radius; ++dx) {
        const double weight = weights[dx + radius] * weights[dy + radius];
        sum += weight * field(x + dx, y + dy, c);
        total += weight;
      }
    }
    return sum / total;
  };
}

Image joint_bilateral(const Image& image, const Field& guide, int guide_channels,
                      const BilateralWindow& window, const RangePower& range_power) {
  Image out = image_like(image);
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      std::vector<double> sum(image.channels());
      double total = 0;
      for (int v = y - window.radius; v <= y + window.radius; ++v) {
        for (int u = x - window.radius; u <= x + window.radius; ++u) {
          double range = 0;
          for (int c = 0; c < guide_channels; ++c) {
            range += std::pow(guide(u, v, c) - guide(x, y, c), 2);
          }
          if (range_power) range *= range_power(x, y, u, v);
          const double space = (u - x) * (u - x) + (v - y) * (v - y);
          const double weight = std::exp(-space / (2 * std::pow(window.sigma_space, 2)) -
                                         range / (2 * std::pow(window.sigma_range, 2)));
          for (int c = 0; c < image.channels(); ++c) sum[c] += weight * image[c].mirrored(u, v);
          total += weight;
        }
      }
      for (int c = 0; c < image.channels(); ++c)
        out[c].at(x, y) = static_cast<float>(sum[c] / total);
    }
  }
  return out;
}

}  // namespace strata::twin
