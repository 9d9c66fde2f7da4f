#include <algorithm>
#include <complex>
#include <numbers>

#include "tests/twins/twins.h"

namespace strata::twin {

std::complex<double> fourier_bin(const Plane& plane, int u, int v) {
  std::complex<double> sum;
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) {
      const double turns =
          static_cast<double>(u * x) / plane.width() + static_cast<double>(v * y) / plane.height();
      sum += std::polar(1.0, -2 * std::numbers::pi * turns) * static_cast<double>(plane.at(x, y));
    }
  }
  return sum;
}

double to_light(double value) {
  return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

double from_light(double light) {
  return light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
}

namespace {

// Of RGB channel c in opponent channel k. The rows are orthogonal, and each has a square of 1/3.
double opponent_share(int k, int c, int channels) {
  if (channels == 1) return 1;
  return k == 0 ? 1 / 3.0 : k == 1 ? (1 - c) / std::sqrt(6.0) : (c == 1 ? -2 : 1) / std::sqrt(18.0);
}

double block_mean(const Plane& plane, int x, int y) {
  return (plane.at(2 * x, 2 * y) + plane.at(2 * x + 1, 2 * y) + plane.at(2 * x, 2 * y + 1) +
          plane.at(2 * x + 1, 2 * y + 1)) /
         4.0;
}

}  // namespace

Image cleaner_input(const Cleaning& cleaning, const Image& scan, double dots) {
  const int channels = scan.channels(), width = scan.width() / 2, height = scan.height() / 2;
  const auto tone = [&](int rung, int k, int x, int y) {
    double sum = -block_mean(cleaning.evidence()[rung][k], x, y);
    for (int c = 0; c < channels; ++c)
      sum +=
          opponent_share(k, c, channels) * from_light(block_mean(cleaning.lights()[rung][c], x, y));
    return sum;
  };
  const auto peak = [&](int k, int x, int y, int p) {
    return cleaning.evidence()[0][k].at(2 * x + p % 2, 2 * y + p / 2);
  };
  const auto rest = [&](int k, int x, int y, int p) {
    double sum = -peak(k, x, y, p) - tone(2, k, x, y);
    for (int c = 0; c < channels; ++c)
      sum += opponent_share(k, c, channels) * scan[c].at(2 * x + p % 2, 2 * y + p / 2);
    return sum;
  };
  const auto power_at = [&](int x, int y, int) {
    double sum = 0;
    for (int k = 0; k < channels; ++k) {
      sum += std::pow(tone(2, k, x, y) - tone(3, k, x, y), 2);
      for (int p = 0; p < 4; ++p)
        sum += (std::pow(rest(k, x, y, p), 2) + 0.15 * std::pow(peak(k, x, y, p), 2)) / 4;
    }
    return sum;
  };
  const Image powers = to_image(power_at, width, height, 1);
  const Image smooth = to_image(gaussian(mirrored(powers), 3, 9), width, height, 1);
  return to_image(
      [&](int x, int y, int i) {
        const double amplitude = std::sqrt(smooth[0].at(x, y)) + 0.004;
        if (i >= 30) return i == 30 ? 0.6 * std::log(amplitude / 0.04) : 0.7 + 0.4 * dots;
        const int k = i < 24 ? i % 12 / 4 : i % 3;
        const double gain = k == 0 ? 1 : 2;
        if (k >= channels) return 0.0;
        if (i >= 27) return 2 * gain * tone(2, k, x, y) - (k == 0 ? 1 : 0);
        return gain / amplitude *
               (i < 12   ? rest(k, x, y, i % 4)
                : i < 24 ? 0.6 * peak(k, x, y, i % 4)
                         : 1.5 * (tone(2, k, x, y) - tone(3, k, x, y)));
      },
      width, height, 32);
}

Image cleaner_change(const Cleaning& cleaning, const Image& scan, const Image& output,
                     double lean) {
  const int channels = scan.channels();
  const auto change = [&](int x, int y, int c) {
    const auto said = [&](int k) -> double {
      return output[4 * k + y % 2 * 2 + x % 2].at(x / 2, y / 2);
    };
    const auto chosen = [&](const Cleaning::Ladder& ladder, int channel) {
      double mixed = ladder[3][channel].at(x, y);
      for (int rung = 2; rung >= 0; --rung)
        mixed = std::lerp(double{ladder[rung][channel].at(x, y)}, mixed,
                          1 / (1 + std::exp(-said(3 + rung) - lean)));
      return mixed;
    };
    double clean = from_light(chosen(cleaning.lights(), c));
    for (int k = 0; k < channels; ++k) {
      clean += channels * opponent_share(k, c, channels) *
               (said(k) * cleaning.units().at(x / 2, y / 2) -
                (1 + said(6) / 4) * chosen(cleaning.evidence(), k));
    }
    const double presence = std::clamp((1 / (1 + std::exp(-said(7))) - 0.03) / 0.94, 0.0, 1.0);
    return presence * (std::clamp(clean, 0.0, 1.0) - scan[c].at(x, y));
  };
  return to_image(change, scan.width(), scan.height(), channels);
}

double relief_at(const Wave& wave, double x, double y) {
  const double u =
      std::clamp((x - wave.nodes.origin_x) / wave.nodes.spacing, 0.0, wave.envelope.width() - 1.0);
  const double v =
      std::clamp((y - wave.nodes.origin_y) / wave.nodes.spacing, 0.0, wave.envelope.height() - 1.0);
  std::complex<double> envelope;
  for (int j = 0; j < wave.envelope.height(); ++j) {
    for (int i = 0; i < wave.envelope.width(); ++i) {
      envelope += std::max(0.0, 1 - std::abs(u - i)) * std::max(0.0, 1 - std::abs(v - j)) *
                  std::complex<double>(wave.envelope[0].at(i, j), wave.envelope[1].at(i, j));
    }
  }
  const double phase =
      std::arg(envelope) + 2 * std::numbers::pi * (wave.across * x + wave.down * y);
  double sum = 0;
  for (size_t h = 1; h <= wave.harmonics.size(); ++h)
    sum += std::abs(envelope) * std::abs(wave.harmonics[h - 1]) *
           std::cos(h * phase + std::arg(wave.harmonics[h - 1]));
  return sum;
}

}  // namespace strata::twin
