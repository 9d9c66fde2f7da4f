#include "tools/lab/metrics.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"

namespace strata::lab {
namespace {

double decibels(double squared_error) { return -10 * std::log10(squared_error + 1e-20); }

Plane product(const Plane& a, const Plane& b) {
  return transform(Context(), std::multiplies(), a, b);
}

}  // namespace

double mean(const Plane& plane) {
  double sum = 0;
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) sum += plane.at(x, y);
  }
  return sum / static_cast<double>(plane.bounds().area());
}

double deviation(const Plane& plane) {
  const auto centre = static_cast<float>(mean(plane));
  return std::sqrt(mean(transform(
      Context(), [centre](float value) { return (value - centre) * (value - centre); }, plane)));
}

double psnr(const Image& a, const Image& b) {
  double total = 0;
  for (const Plane& error : difference(a, b, Context())) total += mean(product(error, error));
  return decibels(total / a.channels());
}

double psnr_without_offset(const Image& a, const Image& b) {
  double total = 0;
  for (const Plane& error : difference(a, b, Context())) total += std::pow(deviation(error), 2);
  return decibels(total / a.channels());
}

double agreement(const Image& a, const Image& b) {
  double both = 0, each = 0;
  for (int c = 0; c < a.channels(); ++c) {
    for (int y = 0; y < a.height(); ++y) {
      for (int x = 0; x < a.width(); ++x) {
        both += 2 * a[c].at(x, y) * b[c].at(x, y);
        each += a[c].at(x, y) * a[c].at(x, y) + b[c].at(x, y) * b[c].at(x, y);
      }
    }
  }
  return both / each;
}

Image reduce_by_area(const Image& image, int factor) {
  Image out(image.width() / factor, image.height() / factor, image.channels());
  for (int c = 0; c < image.channels(); ++c) {
    out[c].fill(0);
    for (int y = 0; y < out.height() * factor; ++y) {
      for (int x = 0; x < out.width() * factor; ++x)
        out[c].at(x / factor, y / factor) +=
            image[c].at(x, y) / static_cast<float>(factor * factor);
    }
  }
  return out;
}

double unlikeness(const Image& a, const Image& b, const Plane& mask) {
  constexpr std::array kSigmas{0.7F, 1.4F, 2.8F, 5.6F};
  constexpr int kParts = 6;
  const auto amplitudes = [&mask](const Image& image, float sigma) {
    const Image band = difference(gaussian_blur(image, sigma, Context()),
                                  gaussian_blur(image, 2 * sigma, Context()), Context());
    const auto channel = [&band](int c, int x, int y) {
      return 255 * band[c % band.channels()].mirrored(x, y);
    };
    const auto tone = [&](int x, int y) {
      return (channel(0, x, y) + channel(1, x, y) + channel(2, x, y)) / 3;
    };
    std::array<double, kParts> sums{};
    double count = 0;
    for (int y = 0; y < mask.height(); ++y) {
      for (int x = 0; x < mask.width(); ++x) {
        if (mask.at(x, y) <= 0.5F) continue;
        const double dx = sigma * (tone(x + 1, y) - tone(x - 1, y)) / 2,
                     dy = sigma * (tone(x, y + 1) - tone(x, y - 1)) / 2;
        const double red = channel(0, x, y), green = channel(1, x, y);
        const std::array parts{dx,
                               dy,
                               (dx + dy) / std::sqrt(2),
                               (dx - dy) / std::sqrt(2),
                               red - green,
                               channel(2, x, y) - (red + green) / 2};
        for (int i = 0; i < kParts; ++i) sums[i] += parts[i] * parts[i];
        ++count;
      }
    }
    for (double& sum : sums) sum = std::sqrt(sum / count) + 0.1;
    return sums;
  };
  double total = 0;
  for (const float sigma : kSigmas) {
    const auto first = amplitudes(a, sigma), second = amplitudes(b, sigma);
    for (int i = 0; i < kParts; ++i) total += std::abs(std::log2(first[i] / second[i]));
  }
  return total / (kParts * kSigmas.size());
}

double overlap(const Plane& a, const Plane& b) {
  return mean(transform(
             Context(), [](float p, float q) { return p > 0.5F && q > 0.5F ? 1.0F : 0.0F; }, a,
             b)) /
         mean(transform(
             Context(), [](float p, float q) { return p > 0.5F || q > 0.5F ? 1.0F : 0.0F; }, a, b));
}

double ssim(const Image& a, const Image& b) {
  const auto local = [](const Plane& plane) { return gaussian_blur(plane, 1.5F, Context()); };
  const auto index = [](float p, float q, float pp, float qq, float pq) {
    constexpr float kC1 = 0.01F * 0.01F;
    constexpr float kC2 = 0.03F * 0.03F;
    return (2 * p * q + kC1) * (2 * (pq - p * q) + kC2) /
           ((p * p + q * q + kC1) * (pp - p * p + qq - q * q + kC2));
  };
  double total = 0;
  for (int c = 0; c < a.channels(); ++c) {
    total += mean(transform(Context(), index, local(a[c]), local(b[c]), local(product(a[c], a[c])),
                            local(product(b[c], b[c])), local(product(a[c], b[c]))));
  }
  return total / a.channels();
}

DetailMatch match_detail(const Image& restored, const Image& original) {
  const auto detail_of = [](const Image& image) {
    const Plane plane = brightness(image, Context());
    return transform(Context(), std::minus(), plane, gaussian_blur(plane, 2, Context()));
  };
  const auto peak_of = [](const Plane& plane) {
    std::vector<float> sizes;
    for (int y = 0; y < plane.height(); ++y) {
      for (int x = 0; x < plane.width(); ++x) sizes.push_back(std::abs(plane.at(x, y)));
    }
    const auto place = sizes.begin() + std::ssize(sizes) * 999 / 1000;
    std::ranges::nth_element(sizes, place);
    return *place;
  };
  const Plane own = detail_of(restored), wanted = detail_of(original);
  const int width = own.width() / 5, height = own.height() / 5;
  int right = 0;
  for (int i = 0; i < 25; ++i) {
    const auto amplitude = [&](const Plane& plane) {
      const Plane block = crop(plane, {i % 5 * width, i / 5 * height, width, height});
      return std::hypot(deviation(block), mean(block));
    };
    right += std::abs(std::log(amplitude(own) / amplitude(wanted))) <= std::log(1.5) ? 1 : 0;
  }
  return {right / 25.0, peak_of(own) / peak_of(wanted)};
}

}  // namespace strata::lab
