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

Image softened(const Image& image, double sigma) {
  return to_image(gaussian(mirrored(image), sigma, static_cast<int>(std::ceil(3 * sigma))),
                  image.width(), image.height(), image.channels());
}

// Each block's tone in opponent colours.
Field tones_of(const Image& light, const Image& evidence) {
  return [&light, &evidence](int x, int y, int k) {
    double sum = -evidence[k].at(x, y);
    for (int c = 0; c < light.channels(); ++c)
      sum += opponent_share(k, c, light.channels()) * from_light(light[c].at(x, y));
    return sum;
  };
}

Image block_averages(const Image& image) {
  return to_image([&](int x, int y, int c) { return block_mean(image[c], x, y); },
                  image.width() / 2, image.height() / 2, image.channels());
}

Image input_from(const Image& scan, const Image& evidence, const std::array<Field, 2>& tones,
                 const Plane& dots) {
  const int channels = scan.channels(), width = scan.width() / 2, height = scan.height() / 2;
  const auto tone = [&](int rung, int k, int x, int y) { return tones[rung](x, y, k); };
  const auto peak = [&](int k, int x, int y, int p) {
    return evidence[k].at(2 * x + p % 2, 2 * y + p / 2);
  };
  const auto rest = [&](int k, int x, int y, int p) {
    double sum = -peak(k, x, y, p) - tone(0, k, x, y);
    for (int c = 0; c < channels; ++c)
      sum += opponent_share(k, c, channels) * scan[c].at(2 * x + p % 2, 2 * y + p / 2);
    return sum;
  };
  const auto power_at = [&](int x, int y, int) {
    double sum = 0;
    for (int k = 0; k < channels; ++k) {
      sum += std::pow(tone(0, k, x, y) - tone(1, k, x, y), 2);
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
        if (i >= 30) return i == 30 ? 0.6 * std::log(amplitude / 0.04) : 0.7 + 0.4 * dots.at(x, y);
        const int k = i < 24 ? i % 12 / 4 : i % 3;
        const double gain = k == 0 ? 1 : 2;
        if (k >= channels) return 0.0;
        if (i >= 27) return 2 * gain * tone(0, k, x, y) - (k == 0 ? 1 : 0);
        return gain / amplitude *
               (i < 12   ? rest(k, x, y, i % 4)
                : i < 24 ? 0.6 * peak(k, x, y, i % 4)
                         : 1.5 * (tone(0, k, x, y) - tone(1, k, x, y)));
      },
      width, height, 32);
}

}  // namespace

Image cleaner_input(const Image& scan, const Image& evidence, const Plane& dots) {
  const Image light = to_image([&](int x, int y, int c) { return to_light(scan[c].at(x, y)); },
                               scan.width(), scan.height(), scan.channels());
  const Image tone = softened(block_averages(softened(light, 1.1)), 1.05),
              peaks = softened(block_averages(softened(evidence, 1.1)), 1.05);
  const Image wide = softened(tone, 2.65), wide_peaks = softened(peaks, 2.65);
  return input_from(scan, evidence, {tones_of(tone, peaks), tones_of(wide, wide_peaks)}, dots);
}

Image cleaner_change(const Cleaning::Choices& choices, const Image& scan, const Image& output,
                     double lean) {
  const int channels = scan.channels();
  const auto gate = [](double logit) { return 1 / (1 + std::exp(-logit)); };
  const Image tones = to_image(
      [&](int x, int y, int c) {
        return std::lerp(double{choices.tones[0][c].at(x, y)}, double{choices.tones[1][c].at(x, y)},
                         gate(output[28].at(x, y) + lean));
      },
      output.width(), output.height(), channels);
  const auto change = [&](int x, int y, int c) {
    const auto said = [&](int k) -> double {
      return output[4 * k + y % 2 * 2 + x % 2].at(x / 2, y / 2);
    };
    const auto near = [&](int i, int j) {
      return tones[c].mirrored(x / 2 + i * (x % 2 * 2 - 1), y / 2 + j * (y % 2 * 2 - 1));
    };
    const double tone = (9.0 * near(0, 0) + 3 * near(1, 0) + 3 * near(0, 1) + near(1, 1)) / 16;
    const double soft = gate(said(3) + lean), toned = gate(said(4) + lean);
    double clean = (1 - soft) * scan[c].at(x, y) +
                   soft * ((1 - toned) * choices.soft[c].at(x, y) + toned * tone);
    for (int k = 0; k < channels; ++k) {
      const double peak = (1 - soft) * choices.evidence[k].at(x, y) +
                          soft * (1 - toned) * choices.soft_evidence[k].at(x, y);
      clean += channels * opponent_share(k, c, channels) *
               (said(k) * choices.units.at(x / 2, y / 2) - (1 + said(5) / 4) * peak);
    }
    return std::clamp((gate(said(6)) - 0.03) / 0.94, 0.0, 1.0) *
           (std::clamp(clean, 0.0, 1.0) - scan[c].at(x, y));
  };
  return to_image(change, scan.width(), scan.height(), channels);
}

Image judge_input(const Image& grey, const Image& evidence) {
  const int width = grey.width() / 8, height = grey.height() / 8;
  const Image soft = softened(grey, 2);
  const auto detail = [&](int x, int y) { return grey[0].at(x, y) - soft[0].at(x, y); };
  // The slopes' xx, yy and xy of the evidence and of the rest, and the squares of detail and
  // evidence.
  const auto moment_at = [&](int x, int y, int m) -> double {
    if (m >= 6) return std::pow(m == 6 ? detail(x, y) : evidence[0].at(x, y), 2);
    const auto at = [&](int i, int j) -> double {
      const double peak = evidence[0].mirrored(x + i, y + j);
      return m < 3 ? peak : grey[0].mirrored(x + i, y + j) - peak;
    };
    const double across = at(1, 0) - at(0, 0), down = at(0, 1) - at(0, 0);
    return m % 3 == 0   ? across * across
           : m % 3 == 1 ? down * down
                        : (across + at(1, 1) - at(0, 1)) * (down + at(1, 1) - at(1, 0)) / 4;
  };
  const Image moments = softened(
      block_averages(block_averages(block_averages(to_image(moment_at, 8 * width, 8 * height, 8)))),
      0.6);
  const auto input = [&](int x, int y, int i) {
    const auto moment = [&](int m) -> double { return moments[m].at(x, y); };
    const auto trace = [&](int m) { return moment(m) + moment(m + 1) + 1e-6; };
    const double amplitude = std::sqrt(moment(6)) + 0.002, slopes = trace(0) + trace(3);
    if (i < 64) return detail(8 * x + i % 8, 8 * y + i / 8) / amplitude / 2;
    const int m = i < 67 ? 0 : 3;
    const std::array features{
        0.7 + std::log(trace(m) / slopes) / 2, (moment(m) - moment(m + 1)) / trace(m),
        2 * moment(m + 2) / trace(m),          std::log(slopes / (amplitude * amplitude)),
        std::log(amplitude / 0.02) / 2,        std::log((std::sqrt(moment(7)) + 0.002) / 0.01) / 2};
    return features.at(i - 64 - m);
  };
  return to_image(input, width, height, 73);
}

Image cleaner_input(const legacy::Cleaning& cleaning, const Image& scan, double dots) {
  const Image tone = block_averages(cleaning.lights()[2]),
              peaks = block_averages(cleaning.evidence()[2]);
  const Image wide = block_averages(cleaning.lights()[3]),
              wide_peaks = block_averages(cleaning.evidence()[3]);
  return input_from(scan, cleaning.evidence()[0],
                    {tones_of(tone, peaks), tones_of(wide, wide_peaks)},
                    Plane(tone.width(), tone.height(), dots));
}

Image cleaner_change(const legacy::Cleaning& cleaning, const Image& scan, const Image& output,
                     double lean) {
  const int channels = scan.channels();
  const auto change = [&](int x, int y, int c) {
    const auto said = [&](int k) -> double {
      return output[4 * k + y % 2 * 2 + x % 2].at(x / 2, y / 2);
    };
    const auto chosen = [&](const legacy::Cleaning::Ladder& ladder, int channel) {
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
