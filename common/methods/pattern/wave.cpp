#include "common/methods/pattern/wave.h"

#include <algorithm>
#include <numbers>

#include "common/image/pointwise.h"

namespace strata {

Plane ToneCurve::of(const Plane& tones) const {
  std::array<float, kKnots.size() - 1> slopes;
  for (size_t i = 0; i < slopes.size(); ++i)
    slopes[i] = (gains[i + 1] - gains[i]) / (kKnots[i + 1] - kKnots[i]);
  return transform(
      Context(),
      [slopes, first = gains[0]](float tone) {
        float gain = first;
        for (size_t i = 0; i < slopes.size(); ++i)
          gain += slopes[i] * (std::min(kKnots[i + 1], std::max(kKnots[i], tone)) - kKnots[i]);
        return gain;
      },
      tones);
}

Plane Wave::depths() const {
  return transform(
      Context(), [](float a, float b) { return std::sqrt(a * a + b * b); }, envelope[0],
      envelope[1]);
}

Image Wave::phases_at(const Places& xs, const Places& ys) const {
  const auto phasor = [](double turns) {
    return std::complex<float>(std::polar(1.0, 2 * std::numbers::pi * turns));
  };
  const int width = static_cast<int>(xs.size());
  Plane carrier(width, 2);
  for (int x = 0; x < width; ++x) {
    const std::complex<float> turned = phasor(across * xs[x]);
    carrier.at(x, 0) = turned.real();
    carrier.at(x, 1) = turned.imag();
  }
  Image phases(width, static_cast<int>(ys.size()), 3);
  for (int part = 0; part < 2; ++part)
    phases[1 + part] = sample_grid(envelope[part], nodes, xs, ys);
  for (int y = 0; y < phases.height(); ++y) {
    const std::complex<float> row = phasor(down * ys[y]);
    const float *cosine = carrier.row(0), *sine = carrier.row(1);
    float* __restrict size = phases[0].row(y);
    float* __restrict real = phases[1].row(y);
    float* __restrict imaginary = phases[2].row(y);
    for (int x = 0; x < width; ++x) {
      size[x] = std::sqrt(real[x] * real[x] + imaginary[x] * imaginary[x]);
      const float a = real[x] * row.real() - imaginary[x] * row.imag();
      const float b = real[x] * row.imag() + imaginary[x] * row.real();
      const float unit = 1 / (size[x] + 1e-12F);
      real[x] = unit * (a * cosine[x] - b * sine[x]);
      imaginary[x] = unit * (a * sine[x] + b * cosine[x]);
    }
  }
  return phases;
}

Plane relief_of(const Image& phases, const std::vector<std::complex<float>>& harmonics) {
  const int width = phases.width();
  Plane relief(width, phases.height()), sums(width, 2);
  for (int y = 0; y < relief.height(); ++y) {
    const float *cosine = phases[1].row(y), *sine = phases[2].row(y);
    float* __restrict real = sums.row(0);
    float* __restrict imaginary = sums.row(1);
    sums.fill(0);
    // By Horner's rule.
    for (size_t h = harmonics.size(); h-- > 0;) {
      const std::complex<float> own = harmonics[h];
      for (int x = 0; x < width; ++x) {
        const float a = real[x] + own.real(), b = imaginary[x] + own.imag();
        real[x] = a * cosine[x] - b * sine[x];
        imaginary[x] = a * sine[x] + b * cosine[x];
      }
    }
    std::transform(real, real + width, phases[0].row(y), relief.row(y), std::multiplies());
  }
  return relief;
}

void Wave::take_from(Image& image, const Plane& relief) const {
  // The curve is of the photo's tone, of which each round has a better guess.
  constexpr int kRounds = 3;
  for (int c = 0; c < image.channels(); ++c) {
    Plane photo = image[c].copy();
    for (int round = 0; round < kRounds; ++round) {
      transform_into(
          photo, Context(),
          [](float value, float gain, float height) { return value - gain * height; }, image[c],
          curves[c].of(photo), relief);
    }
    image[c] = std::move(photo);
  }
}

Image WithoutWaves::read(const Rect& rect, const Context& context) const {
  Image image = picture_.read(rect, context);
  if (waves_.empty()) return image;
  for_tiles(image.bounds(), 256, context.quiet(), [&](const Rect& tile, int /*worker*/) {
    const Rect own = tile.moved(rect.x, rect.y).within(fitted_);
    const Places xs = places_of(own.x, own.width, fitted_.width),
                 ys = places_of(own.y, own.height, fitted_.height);
    Image part = crop(image, tile);
    for (const Wave& wave : waves_)
      wave.take_from(part, relief_of(wave.phases_at(xs, ys), wave.harmonics));
    for (int c = 0; c < part.channels(); ++c) paste(part[c].view(), image[c], tile.x, tile.y);
  });
  return image;
}

}  // namespace strata
