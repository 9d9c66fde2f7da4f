#include "common/methods/pattern/wave_fit.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <numbers>
#include <numeric>

#include "common/image/pointwise.h"
#include "common/kernels/fft.h"
#include "common/kernels/gaussian.h"
#include "common/methods/pattern/windows.h"

namespace strata {
namespace {

using Complex = std::complex<float>;

// The envelope is built from its mean and then from ever finer corrections, down to this blur.
constexpr float kFinestBlurPeriods = 0.6F;
// A correction counts from so many times the power that the photo has by chance.
constexpr float kChanceMargin = 1.5F;
// Slopes that change more slowly than this are shading.
constexpr float kShadingPeriods = 0.7F;
// The signs are read at this blur, which tells the wave from the frequencies beside it.
constexpr float kSignBlurPeriods = 2;
// The ground holds no harmonic of a shorter period, in pixels.
constexpr float kShortestHarmonicPixels = 9;
constexpr int kMostHarmonics = 12;
// Before the picture has said, a wave is taken to do more multiplying than adding.
constexpr ToneCurve kUsualCurve{{0.1F, 0.3F, 0.55F, 1.05F, 1.6F, 0.3F}};

double sum_of(const Plane& plane) {
  double sum = 0;
  for (int y = 0; y < plane.height(); ++y)
    sum += std::reduce(plane.row(y), plane.row(y) + plane.width());
  return sum;
}

Plane product(const Plane& a, const Plane& b) {
  return transform(Context(), std::multiplies(), a, b);
}

Plane power_of(const Image& sums) {
  return transform(
      Context(), [](float a, float b) { return a * a + b * b; }, sums[0], sums[1]);
}

// A σ of 0 stands for the mean of all.
Plane smoothed(const Plane& plane, float sigma) {
  if (sigma > 0) return gaussian_blur(plane, sigma, Context());
  return {plane.width(), plane.height(), static_cast<float>(sum_of(plane) / plane.bounds().area())};
}

Image smoothed(const Image& sums, float sigma) {
  Image out = image_like(sums);
  for (int part = 0; part < 2; ++part) out[part] = smoothed(sums[part], sigma);
  return out;
}

// `sums` times `by`, or with a `way` of −1 times its conjugate.
Image turned(const Image& sums, const Image& by, float way) {
  Image out = image_like(sums);
  transform_into(
      out[0], Context(), [way](float a, float b, float c, float d) { return a * c - way * b * d; },
      sums[0], sums[1], by[0], by[1]);
  transform_into(
      out[1], Context(), [way](float a, float b, float c, float d) { return b * c + way * a * d; },
      sums[0], sums[1], by[0], by[1]);
  return out;
}

// The mean power of these sums after a blur.
Plane chance_power(std::span<const Image> all, float sigma) {
  Plane sum(all[0].width(), all[0].height(), 0);
  for (const Image& sums : all) {
    transform_into(
        sum, Context(),
        [count = static_cast<float>(all.size())](float before, float power) {
          return before + power / count;
        },
        sum, power_of(smoothed(sums, sigma)));
  }
  return smoothed(sum, sigma);
}

Plane mean_of_channels(const Image& image) {
  Image mixed = image.copy();
  turn_to_opponent(mixed, Context());
  return std::move(mixed[0]);
}

}  // namespace

WaveFit::WaveFit(const WaveGround& ground, double across, double down, double doubt)
    : ground_(ground), wave_{across, down}, photo_(ground.tones.copy()) {
  period_ = 1 / (WaveGround::kStep * wave_.frequency());
  block_ = std::max(2, static_cast<int>(period_ / 2));
  const float middle = WaveGround::corners(1)[0] + WaveGround::kStep * (block_ - 1) / 2.0F;
  wave_.nodes = {middle, middle, static_cast<float>(WaveGround::kStep * block_)};
  wave_.curves.assign(photo_.channels(), kUsualCurve);
  expected_ = Plane(photo_.width() - 1, photo_.height() - 1, 0);
  weigh();
  sharpen_frequency(doubt);
  gather();
}

void WaveFit::weigh() {
  const auto across = static_cast<float>(wave_.across / wave_.frequency());
  const auto down = static_cast<float>(wave_.down / wave_.frequency());
  const Plane grey = mean_of_channels(photo_), along = corner_slopes(grey, across, down);
  weights_ = calmness(transform(
                          Context(), [](float a, float b) { return a * a + b * b; }, along,
                          corner_slopes(grey, down, -across)),
                      ground_.visible);
  slopes_ = without_shading(along, weights_, kShadingPeriods * period_);
  Image gains(along.width(), along.height(), photo_.channels());
  for (int c = 0; c < gains.channels(); ++c) gains[c] = wave_.curves[c].of(corner_means(photo_[c]));
  gains_ = mean_of_channels(gains);
}

WaveFit::Sums WaveFit::demodulate(const Plane& weighted, double share) const {
  const int width = weighted.width();
  const auto phasors = [share](const Places& places, double frequency) {
    std::vector<Complex> all;
    for (const float place : places)
      all.emplace_back(std::polar(1.0, -2 * std::numbers::pi * share * frequency * place));
    return all;
  };
  const std::vector<Complex> columns = phasors(WaveGround::corners(width), wave_.across),
                             rows = phasors(WaveGround::corners(weighted.height()), wave_.down);
  Sums sums(divide_up(width, block_), divide_up(weighted.height(), block_), 2);
  std::vector<float> real(width), imaginary(width);
  for (int j = 0; j < sums.height(); ++j) {
    std::ranges::fill(real, 0.0F);
    std::ranges::fill(imaginary, 0.0F);
    for (int y = j * block_; y < std::min(weighted.height(), (j + 1) * block_); ++y) {
      const float *row = weighted.row(y), cosine = rows[y].real(), sine = rows[y].imag();
      for (int x = 0; x < width; ++x) {
        real[x] += cosine * row[x];
        imaginary[x] += sine * row[x];
      }
    }
    for (int i = 0; i < sums.width(); ++i) {
      float a = 0, b = 0;
      for (int x = i * block_; x < std::min(width, (i + 1) * block_); ++x) {
        a += real[x] * columns[x].real() - imaginary[x] * columns[x].imag();
        b += real[x] * columns[x].imag() + imaginary[x] * columns[x].real();
      }
      sums[0].at(i, j) = a;
      sums[1].at(i, j) = b;
    }
  }
  return sums;
}

// To the frequency at which the whole picture's sum is largest.
void WaveFit::sharpen_frequency(double doubt) {
  constexpr int kCells = 48, kSide = 192;
  const Sums sums = demodulate(product(product(slopes_, weights_), gains_), 1);
  const int cell = divide_up(std::max(sums.width(), sums.height()), kCells);
  Grid grid(kSide, kSide);
  for (int y = 0; y < kSide; ++y) std::fill_n(grid.row(y), kSide, 0);
  for (int y = 0; y < sums.height(); ++y) {
    for (int x = 0; x < sums.width(); ++x)
      grid.row(y / cell)[x / cell] += Complex(sums[0].at(x, y), sums[1].at(x, y));
  }
  grid.forward();
  const double per_bin = 1.0 / kSide / cell / wave_.nodes.spacing;
  const int reach = std::min(kSide / 2 - 1, static_cast<int>(doubt / per_bin) + 1);
  const auto size = [&](int u, int v) {
    return std::abs(grid.row((v + kSide) % kSide)[(u + kSide) % kSide]);
  };
  int best_u = 0, best_v = 0;
  for (int v = -reach; v <= reach; ++v) {
    for (int u = -reach; u <= reach; ++u) {
      if (size(u, v) > size(best_u, best_v)) std::tie(best_u, best_v) = std::pair{u, v};
    }
  }
  // The top of a parabola through three bins.
  const auto beyond = [&](int i, int j) {
    const float before = size(best_u - i, best_v - j), after = size(best_u + i, best_v + j);
    return std::clamp(
        (after - before) / (2 * std::max(2 * size(best_u, best_v) - before - after, 1e-20F)), -0.5F,
        0.5F);
  };
  wave_.across += per_bin * (best_u + beyond(1, 0));
  wave_.down += per_bin * (best_v + beyond(0, 1));
}

// What lies beside the frequency is of the photo alone, as far as that is known.
void WaveFit::gather() {
  const Plane mass = product(weights_, gains_), weighted = product(slopes_, mass);
  masses_ = std::move(demodulate(product(mass, gains_), 0)[0]);
  // The slope is i ρ A / 2 at the frequency. A photo's slopes are about as strong at any.
  const float response = WaveGround::slope_response(wave_.across, wave_.down).imag();
  const auto amplitudes = [&](double share) {
    Sums sums = demodulate(weighted, share);
    std::swap(sums[0], sums[1]);
    for (int part = 0; part < 2; ++part) {
      transform_into(
          sums[part], Context(),
          [scale = (2 - 4.0F * part) / response](float sum) { return scale * sum; }, sums[part]);
    }
    return sums;
  };
  found_ = amplitudes(1);
  for (int part = 0; part < wave_.envelope.channels(); ++part)
    transform_into(found_[part], Context(), std::plus(), found_[part],
                   product(masses_, wave_.envelope[part]));
  for (size_t i = 0; i < kBeside.size(); ++i)
    beside_[i] = amplitudes(ground_.apart(kBeside[i], wave_.across, wave_.down));
}

// In blocks, the widest first.
std::vector<float> WaveFit::blurs() const {
  std::vector<float> all;
  const float widest = std::max(masses_.width(), masses_.height()) / 5.0F;
  for (float sigma = kFinestBlurPeriods * period_ / block_; all.empty() || sigma < widest;
       sigma *= 2)
    all.push_back(sigma);
  all.push_back(0);
  std::ranges::reverse(all);
  return all;
}

WaveSigns WaveFit::signs() const {
  WaveSigns signs;
  const float sign_blur = kSignBlurPeriods * period_ / block_;
  const auto area = static_cast<double>(masses_.bounds().area());
  const Plane chance = chance_power(beside_, sign_blur);
  const Plane masses = smoothed(masses_, sign_blur), power = power_of(smoothed(found_, sign_blur));
  const double usual_chance = sum_of(chance) + 1e-30;
  for (const float sigma : blurs()) {
    if (sigma > 0 && sigma < sign_blur / 2) continue;
    // A blur leaves so many independent places, and of noise a power in proportion. The wider
    // ones leave too few to tell the chance well.
    const auto places = [&](float blur) {
      return blur == 0 ? 1 : std::max(1.0, area / (4 * std::numbers::pi * blur * blur));
    };
    const double found = sum_of(power_of(smoothed(found_, sigma)));
    // Wilks's statistic for a variance.
    const auto against = [&](double expected) {
      const double ratio = std::max(1.0, found / expected);
      return static_cast<float>(
          std::sqrt(2 * std::min(places(sigma), 4.0) * (ratio - 1 - std::log(ratio))));
    };
    const double least_expected = usual_chance * places(sigma) / places(sign_blur);
    if (against(least_expected) <= signs.significance) continue;
    signs.significance =
        std::max(signs.significance,
                 against(std::max(sum_of(chance_power(beside_, sigma)), least_expected)));
  }

  const auto over_mass = [&](const Plane& sums) {
    return transform(
        Context(),
        [](float sum, float mass) { return std::max(sum, 0.0F) / (mass * mass + 1e-20F); }, sums,
        masses);
  };
  const Plane noise = over_mass(chance),
              squares = over_mass(transform(Context(), std::minus(), power, chance));
  const Plane sizes = transform(
      Context(), [](float square) { return std::sqrt(square); }, squares);
  signs.depth = static_cast<float>(sum_of(product(masses, squares)) /
                                   (sum_of(product(masses, sizes)) + 1e-20));
  const Plane telling = transform(
      Context(),
      [wanted = signs.depth * signs.depth](float doubt, float mass) {
        return mass > 0 ? wanted / (wanted + 4 * doubt + 1e-20F) : 0;
      },
      noise, masses);
  const Plane capped = transform(
      Context(),
      [&](float size) { return smooth_step(size, 0.15F * signs.depth, 0.5F * signs.depth); },
      sizes);
  signs.spread = static_cast<float>(sum_of(product(telling, capped)) / (sum_of(telling) + 1e-20));

  signs.graininess = graininess(power);
  const Plane details =
      std::move(demodulate(product(corner_means(ground_.detail), weights_), 0)[0]);
  signs.detail = static_cast<float>(sum_of(product(details, power)) /
                                    (sum_of(product(demodulate(weights_, 0)[0], power)) + 1e-30));
  return signs;
}

// The wave may be a harmonic of the lines of a page.
float WaveFit::graininess(const Plane& power) const {
  constexpr int kHighestHarmonic = 6;
  // With fewer lines than this, a photo's layout would pass for them.
  constexpr double kLeastLines = 10;
  const float periods = ground_.periods_of(wave_.across, wave_.down);
  const Plane detail = corner_means(ground_.detail), sums = std::move(demodulate(detail, 0)[0]);
  const auto swing_at = [&](double share) {
    const float sigma =
        kSignBlurPeriods * period_ / block_ / static_cast<float>(std::min(share, 1.0));
    const Plane swing = power_of(smoothed(demodulate(detail, share), sigma)),
                mean = smoothed(sums, sigma);
    return sum_of(product(swing, power)) / (sum_of(product(product(mean, mean), power)) + 1e-30);
  };
  // Painted stripes have two sharp edges each. Those of a lamp that is switched are softer.
  double most = std::max(swing_at(1), swing_at(2) / 4);
  for (int h = 2; h <= kHighestHarmonic && periods >= h * kLeastLines; ++h)
    most = std::max(most, swing_at(1.0 / h));
  return static_cast<float>(std::sqrt(most));
}

void WaveFit::fit_envelope() {
  // Bends are followed by measuring the phase from that of the round before.
  Sums bend = image_like(found_);
  bend[0].fill(1);
  bend[1].fill(0);
  if (!wave_.envelope.empty()) {
    const Sums known = smoothed(wave_.envelope, kSignBlurPeriods * period_ / block_);
    const Plane power = power_of(known);
    for (int part = 0; part < 2; ++part) {
      transform_into(
          bend[part], Context(),
          [](float usual, float own, float square) {
            return square > 0 ? own / std::sqrt(square) : usual;
          },
          bend[part], known[part], power);
    }
  }
  Sums rest = turned(found_, bend, -1), envelope = image_like(found_);
  for (Plane& plane : envelope) plane.fill(0);
  for (const float sigma : blurs()) {
    const Sums sums = smoothed(rest, sigma);
    const Plane share = transform(
        Context(),
        [margin = sigma == 0 ? 0 : kChanceMargin](float power, float chance, float mass) {
          return std::max(0.0F, 1 - margin * chance / (power + 1e-30F)) / (mass + 1e-6F);
        },
        smoothed(power_of(sums), sigma), chance_power(beside_, sigma), smoothed(masses_, sigma));
    for (int part = 0; part < 2; ++part) {
      const Plane step = product(sums[part], share);
      transform_into(envelope[part], Context(), std::plus(), envelope[part], step);
      transform_into(rest[part], Context(), std::minus(), rest[part], product(step, masses_));
    }
  }
  wave_.envelope = turned(envelope, bend, 1);
}

void WaveFit::fit_harmonics(const Image& phases) {
  // Neighbouring slopes are not independent, so a sum's variance is about so many times its terms'.
  constexpr double kDependence = 4;
  const int count = std::clamp(static_cast<int>(1 / (kShortestHarmonicPixels * wave_.frequency())),
                               1, kMostHarmonics);
  wave_.harmonics.resize(count);
  const Plane size = product(phases[0], gains_), mass = product(size, weights_),
              terms = product(mass, slopes_);
  const double whole = sum_of(product(mass, size)) + 1e-30,
               variance = 4 * kDependence * sum_of(product(terms, terms));
  Image first = image_like(found_);
  for (int part = 0; part < 2; ++part) first[part] = phases[1 + part].copy();
  Image power = first.copy();
  for (int h = 2; h <= count; ++h) {
    power = turned(power, first, 1);
    const Complex response = WaveGround::slope_response(h * wave_.across, h * wave_.down);
    const Complex rest(2 * sum_of(product(terms, power[0])) / whole,
                       -2 * sum_of(product(terms, power[1])) / whole);
    const Complex slope = rest + wave_.harmonics[h - 1] * response;
    const double chance = variance / (whole * whole) / (std::norm(slope) + 1e-30);
    wave_.harmonics[h - 1] =
        slope / response * static_cast<float>(std::max(0.0, 1 - kChanceMargin * chance));
  }
}

void WaveFit::fit_curves() {
  constexpr int kKnots = ToneCurve::kKnots.size();
  using Square = Eigen::Matrix<double, kKnots, kKnots>;
  using Vector = Eigen::Matrix<double, kKnots, 1>;
  // These are shares of the whole picture's weight. The first holds the inner knots to a straight
  // line, and the second holds a tone that the picture lacks to the usual curve.
  constexpr double kStraightness = 0.15, kUsualness = 0.001;
  const auto across = static_cast<float>(wave_.across / wave_.frequency());
  const auto down = static_cast<float>(wave_.down / wave_.frequency());
  const auto& knots = ToneCurve::kKnots;
  for (int c = 0; c < photo_.channels(); ++c) {
    const Plane tones = corner_means(photo_[c]);
    const Plane rest = without_shading(corner_slopes(photo_[c], across, down), weights_,
                                       kShadingPeriods * period_);
    Square normal = Square::Zero();
    Vector right = Vector::Zero();
    for (int y = 0; y < tones.height(); ++y) {
      for (int x = 0; x < tones.width(); ++x) {
        const float tone = std::clamp(tones.at(x, y), 0.0F, 1.0F);
        int knot = 0;
        while (knot + 2 < kKnots && tone > knots[knot + 1]) ++knot;
        const float upper = (tone - knots[knot]) / (knots[knot + 1] - knots[knot]);
        const Eigen::Vector2d terms(expected_.at(x, y) * (1 - upper), expected_.at(x, y) * upper);
        normal.block<2, 2>(knot, knot) += weights_.at(x, y) * terms * terms.transpose();
        right.segment<2>(knot) += weights_.at(x, y) * rest.at(x, y) * terms;
      }
    }
    Eigen::Map<Eigen::Matrix<float, kKnots, 1>> gains(wave_.curves[c].gains.data());
    right += normal * gains.cast<double>();
    const double whole = normal.sum() + 1e-30;
    for (int knot = 2; knot + 2 < kKnots; ++knot) {
      const double share = (knots[knot] - knots[knot - 1]) / (knots[knot + 1] - knots[knot - 1]);
      const Eigen::Vector3d kink(share - 1, 1, -share);
      normal.block<3, 3>(knot - 1, knot - 1) += kStraightness * whole * kink * kink.transpose();
    }
    normal.diagonal().array() += kUsualness * whole;
    for (int knot = 0; knot < kKnots; ++knot)
      right[knot] += kUsualness * whole * kUsualCurve.gains[knot];
    gains = normal.ldlt().solve(right).cast<float>();
  }
}

std::vector<Complex> WaveFit::harmonics_times(const Response& response) const {
  std::vector<Complex> all = wave_.harmonics;
  for (size_t h = 1; h <= all.size(); ++h) all[h - 1] *= response(h * wave_.across, h * wave_.down);
  return all;
}

void WaveFit::update_photo() {
  const Image phases =
      wave_.phases_at(WaveGround::middles(photo_.width()), WaveGround::middles(photo_.height()));
  photo_ = ground_.tones.copy();
  wave_.take_from(photo_, relief_of(phases, harmonics_times(WaveGround::response)));
}

void WaveFit::refine() {
  fit_envelope();
  update_photo();
  weigh();
  const Image phases =
      wave_.phases_at(WaveGround::corners(slopes_.width()), WaveGround::corners(slopes_.height()));
  expected_ = relief_of(phases, harmonics_times(WaveGround::slope_response));
  fit_curves();
  fit_harmonics(phases);
  update_photo();
  weigh();
  gather();
}

Wave WaveFit::finish() {
  fit_envelope();
  update_photo();
  return std::move(wave_);
}

}  // namespace strata
