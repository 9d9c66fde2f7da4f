#include "common/methods/pattern/wave_candidates.h"

#include <algorithm>

#include "common/image/pointwise.h"
#include "common/methods/pattern/evidence.h"

namespace strata {
namespace {

// The ground holds no shorter period. The networks take those.
constexpr float kShortestWavePixels = 10;
// Fewer across the picture are as likely its shading.
constexpr float kLeastPeriods = 3.5F;
// A spectrum is the mean of tiles that hold about so many of the longest periods.
constexpr float kTilePeriods = 12;
// Of the peaks that stand so far above the bins along their ray, the highest few are tried.
constexpr float kLeastWaveProminence = 2.5F;
constexpr size_t kTriedPeaks = 4;

// The power of the weighted slopes in the direction of each frequency, laid out as a Prominence's.
Plane slope_spectrum(const WaveGround& ground, int side, float longest, const Context& context) {
  Image grey = ground.tones.copy();
  turn_to_opponent(grey, context);
  std::array slopes{corner_slopes(grey[0], 1, 0), corner_slopes(grey[0], 0, 1)};
  const Plane weights =
      calmness(transform(
                   context, [](float a, float b) { return a * a + b * b; }, slopes[0], slopes[1]),
               ground.visible);
  context.for_each(2, [&](int way, int /*worker*/) {
    transform_into(slopes[way], Context(), std::multiplies(),
                   without_shading(slopes[way], weights, longest / WaveGround::kStep), weights);
  });
  std::vector<Rect> tiles;
  for_tiles(weights.bounds(), side, context.serial(),
            [&](const Rect& tile, int /*worker*/) { tiles.push_back(tile); });
  Plane power(side / 2 + 1, side, 1e-12F);
  std::array grids{RealGrid(side), RealGrid(side)};
  for (const Rect& tile : tiles) {
    const std::vector<float> across = tapered_window(tile.width, tile.width / 8),
                             down = tapered_window(tile.height, tile.height / 8);
    for (int way = 0; way < 2; ++way) {
      for (int y = 0; y < side; ++y) std::fill_n(grids[way].values(y), side, 0.0F);
      for (int y = 0; y < tile.height; ++y) {
        const float* from = slopes[way].row(tile.y + y) + tile.x;
        for (int x = 0; x < tile.width; ++x)
          grids[way].values(y)[x] = from[x] * across[x] * down[y];
      }
      grids[way].forward();
    }
    for (int v = -side / 2; v < side / 2; ++v) {
      const std::complex<float>*x = grids[0].bins((v + side) % side),
            *y = grids[1].bins((v + side) % side);
      for (int u = 0; u <= side / 2; ++u) {
        const std::complex<float> along =
            static_cast<float>(u) * x[u] + static_cast<float>(v) * y[u];
        power.at(u, v + side / 2) +=
            (along.real() * along.real() + along.imag() * along.imag()) / (u * u + v * v + 1e-6F);
      }
    }
    context.checkpoint(0);
  }
  return power;
}

}  // namespace

std::vector<WaveCandidate> candidates_in(const WaveGround& ground, const PeriodRange& range,
                                         const Context& context) {
  constexpr float kStep = WaveGround::kStep;
  int side = 64;
  while (side * kStep < kTilePeriods * range.longest) side *= 2;
  const Plane power = slope_spectrum(ground, side, range.longest, context);

  // An edge makes a ray from frequency 0, and a wave a peak on it.
  constexpr std::array kRayShares{0.62F, 0.69F, 0.76F, 0.83F, 1.2F, 1.3F, 1.4F, 1.5F};
  const double per_bin = 1.0 / side / kStep;
  Plane excess(power.width(), side, 0);
  for (int v = -side / 2; v < side / 2; ++v) {
    for (int u = 0; u <= side / 2; ++u) {
      const double across = u * per_bin, down = v * per_bin;
      if (ground.periods_of(across, down) < kLeastPeriods ||
          (across * across + down * down) * range.shortest * range.shortest > 1)
        continue;
      // Farther out, all of them are apart.
      const bool few = ground.apart(kRayShares[0], across, down) != kRayShares[0];
      float sum = 0;
      for (float share : kRayShares) {
        if (few) share = ground.apart(share, across, down);
        sum += Prominence::at(power, std::lrint(share * u), std::lrint(share * v));
      }
      // A harmonic may stand out more than its wave, but is weaker.
      excess.at(u, v + side / 2) =
          (Prominence::at(power, u, v) - kLeastWaveProminence * sum / kRayShares.size()) /
          std::sqrt(static_cast<float>(u * u + v * v));
    }
  }
  const std::vector<std::pair<int, int>> peaks =
      summits(excess, 1e-12F, {range.shortest / kStep, range.longest / kStep});
  std::vector<WaveCandidate> all;
  for (size_t i = 0; i < std::min(kTriedPeaks, peaks.size()); ++i)
    all.push_back({peaks[i].first * per_bin, peaks[i].second * per_bin, 1.5 * per_bin});
  return all;
}

bool is_short(const WaveCandidate& wave) {
  return std::hypot(wave.across, wave.down) * kLongestEvidencePixels > 1;
}

bool are_lattice(const WaveCandidate& a, const WaveCandidate& b) {
  constexpr float kLeastSine = 0.35F, kMostRatio = 1.6F;
  const auto peak = [](const WaveCandidate& wave) {
    return Peak{static_cast<float>(wave.across), static_cast<float>(wave.down)};
  };
  const float ratio = peak(a).frequency() / peak(b).frequency();
  return is_short(a) && is_short(b) && peak(a).sine_to(peak(b)) > kLeastSine &&
         std::max(ratio, 1 / ratio) < kMostRatio;
}

std::optional<PeriodRange> range_for_waves(const PeriodRange& given, const Rect& bounds) {
  // So that a wave of just the longest period is not missed by a bin.
  constexpr float kLeeway = 1.08F;
  const PeriodRange range{
      std::max(given.shortest, kShortestWavePixels),
      std::min(kLeeway * given.longest, std::max(bounds.width, bounds.height) / kLeastPeriods)};
  if (range.longest <= range.shortest ||
      std::min(bounds.width, bounds.height) < 4 * WaveGround::kStep)
    return {};
  return range;
}

}  // namespace strata
