#include "common/legacy/spotted/wave_search.h"

#include <algorithm>
#include <optional>

#include "common/image/pointwise.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/wave_candidates.h"
#include "common/methods/pattern/wave_fit.h"

namespace strata::legacy {
namespace {

// One that the spotter could have seen, and did not, must lie over nearly everything.
constexpr float kLeastWaveSpread = 0.35F, kLeastUnspottedSpread = 0.75F;
// Small type has no calm gaps between its lines. But it has more fine detail than its lines have
// depth, and more than this.
constexpr float kMostCalmDetail = 5.0F / 255;
constexpr float kMostGraininess = 0.17F;

bool is_wave(const WaveCandidate& wave, const WaveSigns& signs, float significance, float spread) {
  return signs.significance > significance && signs.depth > kLeastWaveDepth &&
         signs.spread > spread && signs.graininess < kMostGraininess &&
         (!is_short(wave) || signs.detail < std::max(signs.depth, kMostCalmDetail));
}

// Fits the strongest wave that is left, and takes it out of the ground.
std::optional<Wave> take_wave(WaveGround& ground, const PeriodRange& range, bool spotted,
                              const Context& context) {
  const std::vector<WaveCandidate> candidates = candidates_in(ground, range, context);
  const int count = static_cast<int>(candidates.size());
  std::vector<std::optional<WaveFit>> fits(count);
  context.for_each(count, [&](int i, int /*worker*/) {
    const auto [across, down, doubt] = candidates[i];
    const bool spills = i == 0 && ground.periods_of(across, down) < kFewPeriods;
    if (!is_wave(candidates[i], fits[i].emplace(ground, across, down, doubt).signs(),
                 spills ? 0 : kPromisingSignificance, kLeastWaveSpread))
      fits[i].reset();
  });
  for (int i = 0; i < count; ++i) {
    bool crossed = false;
    for (int j = 0; j < count; ++j)
      crossed = crossed || (fits[j] && are_lattice(candidates[i], candidates[j]));
    std::optional<WaveFit>& fit = fits[i];
    if (!fit || (spotted && crossed)) continue;
    fit->refine();
    if (!is_wave(candidates[i], fit->signs(), kLeastSignificance,
                 is_short(candidates[i]) && !spotted ? kLeastUnspottedSpread : kLeastWaveSpread))
      continue;
    for (int round = 1; round < kFitRounds; ++round) {
      context.checkpoint(0);
      fit->refine();
    }
    Wave wave = fit->finish();
    if (!ground.is_calmed_by(fit->photo())) continue;
    ground.tones = std::move(fit->photo());
    return wave;
  }
  return {};
}

}  // namespace

std::vector<Wave> find_waves(const Picture& picture, const PeriodRange& given, bool spotted,
                             const Context& context) {
  const std::optional<PeriodRange> range = range_for_waves(given, picture.bounds());
  if (!range) return {};
  WaveGround ground(picture, context.part(0, 0.5));
  std::vector<Wave> waves;
  while (waves.size() < kMostWaves) {
    std::optional<Wave> wave = take_wave(ground, *range, spotted, context.part(0.5, 0.5));
    if (!wave) break;
    waves.push_back(std::move(*wave));
  }
  return waves;
}

}  // namespace strata::legacy
