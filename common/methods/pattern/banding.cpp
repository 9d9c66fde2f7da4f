#include "common/methods/pattern/banding.h"

#include "common/image/pointwise.h"
#include "common/image/statistics.h"
#include "common/methods/pattern/judging.h"
#include "common/methods/pattern/levelling.h"
#include "common/methods/pattern/wave_candidates.h"
#include "common/methods/pattern/wave_fit.h"

namespace strata {
namespace {

// A fit is tried where the judge's logit of bands is above the first. It overlooks faint ones,
// which the fit can prove; so also where this share of the coarse slopes' power repeats.
constexpr float kNoBandsLogit = -1.5F;
constexpr double kLeastRepeatingPower = 0.004;
// What it says of bands counts from this share of the picture on. It sees them only where that is
// calm.
constexpr double kLeastSeenArea = 0.15;
// The leveller must see this share of a fitted wave. Of a thing in the picture it sees next to
// none.
constexpr double kLeastSeenShare = 0.25;
// Real bands have under 0.1, and type or rules over 0.2.
constexpr float kMostBandGraininess = 0.16F;
// A weave's two directions are about as plain. A far fainter one across bands is the picture's.
constexpr float kLeastWeftShare = 0.2F;

bool is_plain_to_see(const WaveSigns& signs, float significance) {
  return signs.significance > significance && signs.depth > kLeastWaveDepth;
}

// How much of what the fit takes from the tones is in the leveller's waves.
double share_seen(const Image& tones, const Image& without, const Image& waves) {
  double common = 0, all = 1e-12;
  for (int c = 0; c < tones.channels(); ++c) {
    const Plane taken = transform(Context(), std::minus(), tones[c], without[c]);
    common += total_of(transform(
        Context(),
        [](float part, float tone, float wave) {
          return part * wave * (tone + CoarsePicture::kPedestal);
        },
        taken, tones[c], crop(waves[c], taken.bounds())));
    all += total_of(transform(Context(), std::multiplies(), taken, taken));
  }
  return common / all;
}

// What the networks say of the picture.
class Witnesses {
 public:
  Witnesses(const CoarsePicture& coarse, const Image& logits) : coarse_(coarse), logits_(logits) {}

  bool rule_out_bands() const {
    double power = 0;
    for (const Plane& plane : coarse_.evidence)
      power += total_of(transform(Context(), std::multiplies(), plane, plane));
    // A screen repeats too, and no faint band shows through it.
    if (power > kLeastRepeatingPower * static_cast<double>(coarse_.evidence.bounds().area()) &&
        !covers([](float screen, float dots, float) { return screen > 0 && dots > 0; }))
      return false;
    // Bands of a jagged profile can pass for a texture.
    return !covers([](float screen, float dots, float bands) {
      return bands > kNoBandsLogit || (screen > 0 && dots < 0);
    });
  }
  bool see_screen() const {
    return covers([](float screen, float, float) { return screen > 0; });
  }

  // The judge does not say which wave it sees. So there the fit must also leave the picture calmer,
  // and the wave must follow from its neighbours: with a line of type, detail comes and goes.
  bool confirm(const WaveGround& ground, WaveFit& fit, const Context& context) {
    const Image& without = fit.photo();
    if (fit.signs().graininess > kMostBandGraininess) return false;
    if (covers([](float, float, float bands) { return bands > 0; }) && ground.is_calmed_by(without))
      return true;
    if (waves_.empty()) waves_ = waves_in(coarse_, without.channels(), context.quiet());
    return share_seen(ground.tones, without, waves_) >= kLeastSeenShare;
  }

 private:
  template <class Holds>
  bool covers(Holds holds) const {
    return total_of(transform(Context(), holds, logits_[kScreen], logits_[kDots],
                              logits_[kBands])) >= kLeastSeenArea * logits_.bounds().area();
  }

  const CoarsePicture& coarse_;
  const Image& logits_;
  Image waves_;
};

// Fits the strongest wave that is left and that the networks see, and takes it out of the ground.
std::optional<Wave> take_bands(WaveGround& ground, const PeriodRange& range, Witnesses& witnesses,
                               const Context& context) {
  const std::vector<WaveCandidate> candidates = candidates_in(ground, range, context);
  std::vector<std::optional<WaveFit>> fits(candidates.size());
  context.for_each(static_cast<int>(fits.size()), [&](int i, int /*worker*/) {
    const auto [across, down, doubt] = candidates[i];
    const bool spills = i == 0 && ground.periods_of(across, down) < kFewPeriods;
    if (!is_plain_to_see(fits[i].emplace(ground, across, down, doubt).signs(),
                         spills ? 0 : kPromisingSignificance))
      fits[i].reset();
  });
  for (size_t i = 0; i < fits.size(); ++i) {
    std::optional<WaveFit>& fit = fits[i];
    if (!fit) continue;
    bool crossed = false;
    for (size_t j = 0; j < fits.size(); ++j) {
      crossed =
          crossed || (fits[j] && are_lattice(candidates[i], candidates[j]) &&
                      fits[j]->signs().significance > kLeastWeftShare * fit->signs().significance);
    }
    // The cleaner is better at a weave.
    if (crossed && witnesses.see_screen()) continue;
    fit->refine();
    if (!is_plain_to_see(fit->signs(), kLeastSignificance)) continue;
    for (int round = 1; round < kFitRounds; ++round) {
      context.checkpoint(0);
      fit->refine();
    }
    Wave wave = fit->finish();
    if (!witnesses.confirm(ground, *fit, context)) continue;
    ground.tones = std::move(fit->photo());
    return wave;
  }
  return {};
}

}  // namespace

std::vector<Wave> fit_bands(const Picture& picture, const CoarsePicture& coarse,
                            const Image& logits, const PeriodRange& range, const Context& context) {
  const std::optional<PeriodRange> periods = range_for_waves(range, picture.bounds());
  Witnesses witnesses(coarse, logits);
  if (!periods || witnesses.rule_out_bands()) return {};
  WaveGround ground(picture, context.part(0, 0.5));
  std::vector<Wave> waves;
  while (waves.size() < kMostWaves) {
    std::optional<Wave> wave = take_bands(ground, *periods, witnesses, context.part(0.5, 0.5));
    if (!wave) break;
    waves.push_back(std::move(*wave));
  }
  return waves;
}

}  // namespace strata
