#include "common/methods/donation/blur_measure.h"

#include <algorithm>
#include <numbers>
#include <span>

#include "common/kernels/fft.h"

namespace strata {
namespace {

constexpr double kHalfTurn = std::numbers::pi;
// A window shows blurs of up to a tenth of its side.
constexpr int kLargestWindow = 256;
constexpr int kSmallestWindow = 16;
// A window is halved until so many fit, a quarter of its side apart.
constexpr size_t kLeastWindows = 24;
constexpr size_t kMostWindows = 120;
// The window's own spectrum covers those below.
constexpr int kFirstRing = 3;
// The variance by which a window and a ring's width smear a frequency, in cycles squared.
constexpr double kSmear = 0.42;
// Frequencies count fully from so many cycles per σ on. Lower ones show the content, not the blur.
constexpr double kTellingFrequency = 0.22;
// Among equals, the donor that needs the least change of contrast is likelier to be right.
constexpr double kCostOfContrast = 0.002;
constexpr double kLeastPower = 1e-9;
constexpr double kRoundingPower = 1.0 / (255 * 255 * 12);
constexpr double kMostBandingPower = 4 * kRoundingPower;
// A window with so much more fine power than the softer ones has sharp pixels in it.
constexpr double kSharpExcess = kRoundingPower / 10;
// A target is flat if it has no more than the bands of an 8-bit gradient, or next to nothing of the
// donor.
constexpr double kFlatVariance = kRoundingPower;
constexpr float kLeastContrast = 0.14F;
constexpr float kLeastUnblurredContrast = 0.5F;

std::vector<Rect> windows_in(const Plane& coverage, int side) {
  const auto covered = [&](const Rect& rect) {
    for (int y = rect.y; y < rect.bottom(); y += side / 8) {
      if (std::ranges::min(std::span(coverage.row(y) + rect.x, side)) < 0.5F) return false;
    }
    return coverage.at(rect.x + side / 2, rect.bottom() - 1) >= 0.5F;
  };
  std::vector<Rect> all;
  for (int y = 0; y + side <= coverage.height(); y += side / 4) {
    for (int x = 0; x + side <= coverage.width(); x += side / 4) {
      if (covered({x, y, side, side})) all.push_back({x, y, side, side});
    }
  }
  std::vector<Rect> some(std::min(all.size(), kMostWindows));
  for (size_t i = 0; i < some.size(); ++i) some[i] = all[i * all.size() / some.size()];
  return some;
}

// The transform is of the Laplacian, or the shading would leak into every frequency.
std::vector<double> ring_powers(const Plane& plane, const Rect& window) {
  const int side = window.width;
  std::vector<double> taper(side), curvature(side);
  for (int i = 0; i < side; ++i) {
    // It is 0 at the ends, whose Laplacian would need pixels outside.
    taper[i] = std::pow(std::sin(kHalfTurn * i / (side - 1)), 2);
    curvature[i] = std::pow(2 * std::sin(kHalfTurn * i / side), 2);
  }
  RealGrid grid(side);
  for (int v = 0; v < side; ++v) {
    for (int u = 0; u < side; ++u) {
      const auto at = [&](int dx, int dy) {
        return plane.mirrored(window.x + u + dx, window.y + v + dy);
      };
      grid.values(v)[u] = static_cast<float>(
          taper[u] * taper[v] * (at(-1, 0) + at(1, 0) + at(0, -1) + at(0, 1) - 4 * at(0, 0)));
    }
  }
  grid.forward();
  std::vector<double> sums(side / 2), counts(side / 2);
  for (int v = 0; v < side; ++v) {
    const int down = std::min(v, side - v);
    for (int u = 0; u < side / 2; ++u) {
      const auto ring = std::lround(std::sqrt(u * u + down * down));
      if (ring < kFirstRing || ring >= side / 2) continue;
      const double gain = (curvature[u] + curvature[v]) * side * 3 / 8;
      sums[ring] += std::norm(grid.bins(v)[u]) / (gain * gain);
      ++counts[ring];
    }
  }
  for (int ring = kFirstRing; ring < side / 2; ++ring) sums[ring] /= counts[ring];
  return sums;
}

// The geometric mean over the windows, or only over those without sharp pixels.
std::vector<double> mean_powers(const Plane& plane, std::span<const Rect> windows, bool soft_only,
                                const Context& context) {
  if (windows.empty()) return {};
  std::vector<std::vector<double>> all(windows.size());
  context.for_each(static_cast<int>(all.size()),
                   [&](int i, int /*worker*/) { all[i] = ring_powers(plane, windows[i]); });
  if (soft_only) {
    const auto fine = [](const std::vector<double>& one) { return one[one.size() * 2 / 3]; };
    std::ranges::stable_sort(all, {}, fine);
    const double most = fine(all[all.size() / 4]) + kSharpExcess;
    std::erase_if(all, [&](const auto& one) { return fine(one) > most; });
  }
  std::vector<double> mean(all[0].size());
  for (size_t ring = 0; ring < mean.size(); ++ring) {
    for (const auto& one : all) mean[ring] += std::log(one[ring] + kLeastPower);
    mean[ring] = std::exp(mean[ring] / static_cast<double>(all.size()));
  }
  return mean;
}

// Rounding a faint slope leaves bands, whose spectrum is not level but falls, at most as that of
// edges.
std::vector<double> noise_floor(std::span<const double> powers, double noise) {
  const double middle = powers[powers.size() / 2];
  const double fall = middle < kRoundingPower ? std::clamp(std::log2(middle / noise), 0.0, 2.0) : 0;
  std::vector<double> floor(powers.size());
  for (int ring = kFirstRing; ring < std::ssize(floor); ++ring) {
    floor[ring] = std::min(noise * std::pow(static_cast<double>(floor.size()) / ring, fall),
                           std::max(noise, kMostBandingPower));
  }
  return floor;
}

}  // namespace

BlurMeasure::BlurMeasure(const Plane& target, const Plane& coverage, const Context& context)
    : side_(kLargestWindow) {
  while (side_ > kSmallestWindow && windows_in(coverage, side_).size() < kLeastWindows) side_ /= 2;
  // A selection that was drawn loosely has sharp pixels in it too.
  powers_ = mean_powers(target, windows_in(coverage, side_), true, context);
}

MeasuredBlur BlurMeasure::against(const Plane& donor, const Plane& coverage,
                                  const Context& context) const {
  int side = side_;
  while (side > kSmallestWindow && windows_in(coverage, side).empty()) side /= 2;
  const std::vector<double> own = mean_powers(donor, windows_in(coverage, side), false, context);
  if (powers_.empty() || own.empty()) return {};

  const int stride = side_ / side;
  const double noise = std::ranges::min(std::span(powers_).last(powers_.size() / 4));
  const std::vector<double> floor = noise_floor(powers_, noise);
  const auto fit = [&](double sigma, double log_gain) {
    const double plunge = std::pow(2 * kHalfTurn * sigma / side_, 2);
    double sum = kCostOfContrast * log_gain * log_gain;
    for (int ring = kFirstRing * stride; ring < side_ / 2; ring += stride) {
      const double left = std::exp(log_gain - plunge / (1 + 2 * plunge * kSmear) * ring * ring);
      const double weight = std::min(1.0, ring * sigma / side_ / kTellingFrequency);
      const double error =
          weight * std::log(powers_[ring] / (own[ring / stride] * left + floor[ring]));
      sum += error * error * stride / ring;
    }
    return MeasuredBlur{static_cast<float>(sigma), static_cast<float>(std::exp(log_gain / 2)),
                        static_cast<float>(sum), false, static_cast<float>(std::sqrt(noise))};
  };
  // Blurs from 0.7 to 32 px, and contrasts from a seventh to sevenfold.
  MeasuredBlur best;
  for (int step = -12; step <= 120; ++step) {
    for (int gain = -40; gain <= 40; ++gain)
      best = std::ranges::min(best, fit(std::exp2(step / 24.0), gain / 10.0), {},
                              &MeasuredBlur::misfit);
  }
  double variance = 0;
  for (int ring = kFirstRing; ring < side_ / 2; ++ring)
    variance += powers_[ring] * 2 * kHalfTurn * ring / (side_ * side_);
  if (variance < kFlatVariance ||
      best.contrast < (best.sigma < 1 ? kLeastUnblurredContrast : kLeastContrast))
    return {.sigma = INFINITY, .misfit = 0, .flat = variance < kFlatVariance, .noise = best.noise};
  return best;
}

}  // namespace strata
