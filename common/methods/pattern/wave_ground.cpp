#include "common/methods/pattern/wave_ground.h"

#include <algorithm>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/image/statistics.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"

namespace strata {
namespace {

// That of a slope of a fifth of an 8-bit code.
constexpr float kLeastSquare = 6e-7F;

// Of halve(), at a frequency in cycles per pixel.
double halving_response(double frequency) {
  constexpr std::array kHalvingTaps{111 / 256.0, 29 / 256.0, -9 / 256.0, -3 / 256.0};
  double sum = 0;
  for (size_t i = 0; i < kHalvingTaps.size(); ++i)
    sum += 2 * kHalvingTaps[i] * std::cos(std::numbers::pi * frequency * (2 * i + 1));
  return sum;
}

Places stepped(int count, float first) {
  Places places(count);
  for (int i = 0; i < count; ++i) places[i] = first + static_cast<float>(i * WaveGround::kStep);
  return places;
}

// Takes the upper left, upper right, lower left and lower right of four pixels.
template <class Function>
Plane at_corners(const Plane& plane, Function f) {
  Plane out(plane.width() - 1, plane.height() - 1);
  for (int y = 0; y < out.height(); ++y) {
    const float *upper = plane.row(y), *lower = plane.row(y + 1);
    float* to = out.row(y);
    for (int x = 0, width = out.width(); x < width; ++x)
      to[x] = f(upper[x], upper[x + 1], lower[x], lower[x + 1]);
  }
  return out;
}

}  // namespace

WaveGround::WaveGround(const Picture& picture, const Context& context) {
  // Of the result. Both halvings together reach less far than the margin.
  constexpr int kMargin = 3, kTilePixels = 112;
  const Rect bounds = picture.bounds(), size = bounds.within(bounds).reduced(2);
  tones.reshape(size.width, size.height, picture.channels());
  detail.reshape(size.width, size.height);
  visible.reshape(size.width, size.height);
  for_tiles(size, kTilePixels, context, [&](const Rect& tile, int /*worker*/) {
    const Context serial = context.serial();
    const Rect seen = tile.grown(kMargin).intersection(size), own = tile.within(seen);
    const Rect full = Rect{bounds.x + seen.x * kStep, bounds.y + seen.y * kStep, seen.width * kStep,
                           seen.height * kStep}
                          .intersection(bounds);
    const Image pixels = picture.read(full, serial);
    const auto keep = [&](const Plane& plane, Plane& whole) {
      paste(halve(halve(plane, serial), serial).view().part(own), whole, tile.x, tile.y);
    };
    for (int c = 0; c < pixels.channels(); ++c) keep(pixels[c], tones[c]);
    const Plane& grey = pixels[pixels.channels() / 2];
    keep(transform(
             serial, [](float sharp, float soft) { return std::abs(sharp - soft); }, grey,
             gaussian_blur(grey, 1, serial)),
         detail);
    keep(picture.visibility(full), visible);
  });
}

float WaveGround::periods_of(double across, double down) const {
  return static_cast<float>(kStep *
                            (std::abs(across) * tones.width() + std::abs(down) * tones.height()));
}

float WaveGround::apart(float share, double across, double down) const {
  // With so many periods, a sixth of the frequency is just outside its peak.
  constexpr float kTellingPeriods = 9;
  return std::pow(share, std::clamp(kTellingPeriods / periods_of(across, down), 1.0F, 2.5F));
}

bool WaveGround::is_calmed_by(const Image& other) const {
  const auto squares_of = [](const Image& image) {
    Plane sum(image.width() - 1, image.height() - 1, 0);
    for (const Plane& plane : image) {
      transform_into(
          sum, Context(), [](float before, float a, float b) { return before + a * a + b * b; },
          sum, corner_slopes(plane, 1, 0), corner_slopes(plane, 0, 1));
    }
    return gaussian_blur(sum, 1, Context());
  };
  const float least = kLeastSquare * static_cast<float>(tones.channels());
  return total_of(transform(
             Context(),
             [least](float after, float before, float shown) {
               return shown * std::log((after + least) / (before + least));
             },
             squares_of(other), squares_of(tones), visible)) < 0;
}

Places WaveGround::middles(int count) { return stepped(count, (kStep - 1) / 2.0F); }
Places WaveGround::corners(int count) { return stepped(count, kStep - 0.5F); }

float WaveGround::response(double across, double down) {
  return static_cast<float>(halving_response(across) * halving_response(2 * across) *
                            halving_response(down) * halving_response(2 * down));
}

std::complex<float> WaveGround::slope_response(double across, double down) {
  const double x = std::numbers::pi * WaveGround::kStep * across,
               y = std::numbers::pi * kStep * down;
  const double slope = 2 * (across * std::sin(x) * std::cos(y) + down * std::sin(y) * std::cos(x)) /
                       std::hypot(across, down);
  return {0, static_cast<float>(slope) * response(across, down)};
}

Plane corner_means(const Plane& plane) {
  return at_corners(plane, [](float a, float b, float c, float d) { return (a + b + c + d) / 4; });
}

Plane corner_slopes(const Plane& plane, float across, float down) {
  return at_corners(plane, [=](float a, float b, float c, float d) {
    return (across * (b - a + d - c) + down * (c - a + d - b)) / 2;
  });
}

Plane calmness(const Plane& squares, const Plane& visible) {
  // Places that are calmer than this share of the picture weigh no more, or one would decide all.
  constexpr double kCalmShare = 0.3;
  constexpr int kSampleStride = 5;
  Plane weights = gaussian_blur(squares, 1, Context());
  std::vector<float> samples{kLeastSquare};
  for (int y = 0; y < weights.height(); y += kSampleStride) {
    for (int x = 0; x < weights.width(); x += kSampleStride) {
      if (visible.at(x, y) > 0.5F) samples.push_back(weights.at(x, y));
    }
  }
  const auto rank = samples.begin() + static_cast<ptrdiff_t>(kCalmShare * samples.size());
  std::ranges::nth_element(samples, rank);
  transform_into(
      weights, Context(),
      [calm = std::max(*rank, kLeastSquare)](float square, float shown) {
        return std::max(shown, 0.0F) * calm / (calm + square);
      },
      weights, visible);
  return weights;
}

Plane without_shading(const Plane& slopes, const Plane& weights, float sigma) {
  const Context context;
  return transform(
      context, [](float slope, float sum, float weight) { return slope - sum / (weight + 1e-12F); },
      slopes, gaussian_blur(transform(context, std::multiplies(), slopes, weights), sigma, context),
      gaussian_blur(weights, sigma, context));
}

}  // namespace strata
