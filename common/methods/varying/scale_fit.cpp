#include "common/methods/varying/scale_fit.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/methods/spectral/flow.h"

namespace strata {
namespace {

// Each step later counts for so much less. A photo's spectrum rises towards its shapes, and would
// hide a texture that is only a shoulder on it.
constexpr float kTiltPerStep = 0.06F;
// Of two patterns that are both there, the finer one is the texture.
constexpr float kNarrowTiltPerStep = 0.25F;
// One cell's spectrum is spiky, so it is pooled with its neighbours' by this σ.
constexpr float kPooledCells = 1.3F;
// The first components hold all that came before them too, so they always look like a peak.
constexpr int kFirstPeakIndex = 4;
// A bump this faint, about one 8-bit code, counts half. Sky has none that is stronger.
constexpr float kFaintAmplitude = 0.004F;
// Below the first density a bump is lines and edges, and from the second on it is texture.
constexpr std::array kDensities{0.42F, 0.62F};
// The joints of paving are lines too, so they keep this share of their vote.
constexpr float kLeastVote = 0.15F;
// A bump loses its vote from this time for each cell across the picture on: it is shapes.
constexpr double kShapeTimePerPixel = 1.0 / 2500;
constexpr double kLeastShapeTime = 0.2;
constexpr double kVoteLostPerStep = 0.07;
// A bump this far from the surface supports it 0.6 times as much as one on it.
constexpr double kAgreementSteps = 1.5;
// Of the support, for each step of rise across the picture. Without it, a texture of one scale
// would get the slope of its noise, or one that reaches for another texture.
constexpr double kCostOfRise = 0.01;
// The texture has ended where its spectrum is down to this share of its peak. One that runs on into
// the shapes ends where it levels out, but not before kEarliestLevelSteps.
constexpr float kEndShare = 0.3F;
constexpr float kLevelRatio = 0.75F;
constexpr int kEarliestLevelSteps = 4;
constexpr int kWidestSteps = 7;
constexpr float kFallenShare = 0.8F;
// The shallower a valley is than this share of the peak, the farther the texture's tail runs past
// it.
constexpr float kClearValley = 0.4F;
constexpr float kOverlapSteps = 2.5F;
// A narrow bump rises from this share within three steps.
constexpr float kNarrowFlankShare = 0.45F;
// For a picture without texture.
constexpr float kUsualIndex = 10;

double agreement(double steps) {
  return std::exp(-steps * steps / (2 * kAgreementSteps * kAgreementSteps));
}

// Every bump of every cell's spectrum: a cell may have the texture and something coarser too.
std::vector<Observation> find_bumps(const LocalSpectra& spectra, const Plane& coverage,
                                    const FitOptions& options, bool narrow,
                                    const Context& context) {
  const int last = spectra.last();
  std::vector<Plane> blurred;
  for (const Plane& plane : narrow ? spectra.components : spectra.amplitudes)
    blurred.push_back(gaussian_blur(plane, kPooledCells, context));
  const double side = spectra.cell_side * std::sqrt(static_cast<double>(spectra.cells().area()));
  const double shapes = component_index(std::max(kLeastShapeTime, kShapeTimePerPixel * side));

  std::vector<Observation> bumps;
  std::vector<float> smooth(last + 1), tilted(last + 1);
  for (int y = 0; y < coverage.height(); ++y) {
    for (int x = 0; x < coverage.width(); ++x) {
      for (int i = 0; i <= last; ++i) {
        const auto at = [&](int d) { return blurred[std::clamp(i + d, 0, last)].at(x, y); };
        smooth[i] = narrow ? at(-1) / 2 + 2 * at(0) + at(1) / 2
                           : (at(-2) + 4 * at(-1) + 6 * at(0) + 4 * at(1) + at(2)) / 16;
        tilted[i] = smooth[i] *
                    std::exp(-(narrow ? kNarrowTiltPerStep : kTiltPerStep) * static_cast<float>(i));
      }
      float top = 0;
      for (int i = kFirstPeakIndex; i < last; ++i) {
        if (tilted[i] > tilted[i - 1]) top = std::max(top, tilted[i]);
      }
      for (int i = kFirstPeakIndex; i < last; ++i) {
        const float rise = tilted[i] - tilted[i - 1], fall = tilted[i] - tilted[i + 1];
        if (rise <= 0 || fall < 0) continue;
        const double index = i + (rise - fall) / (2 * (rise + fall));
        if (index < options.finest || index > options.coarsest.value_or(index)) continue;
        const float energy = smooth[i] * smooth[i];
        const float dense =
            (spectra.densities[i].at(x, y) - kDensities[0]) / (kDensities[1] - kDensities[0]);
        const double early = options.coarsest ? 1 : 1 - kVoteLostPerStep * (index - shapes);
        const double weight = coverage.at(x, y) * std::sqrt(tilted[i] / top) * energy /
                              (energy + kFaintAmplitude * kFaintAmplitude) *
                              std::clamp(dense, kLeastVote, 1.0F) *
                              std::clamp<double>(early, kLeastVote, 1);
        if (weight > 1e-4)
          bumps.push_back({static_cast<double>(x), static_cast<double>(y), index, weight});
      }
    }
  }
  return bumps;
}

// Where the bumps lie: their centre, and their variances.
struct Extent {
  explicit Extent(std::span<const Observation> bumps) {
    const auto mean = [&](auto value) {
      double sum = 0, total = 0;
      for (const Observation& bump : bumps) {
        sum += bump.weight * value(bump);
        total += bump.weight;
      }
      return sum / total;
    };
    x = mean([](const Observation& bump) { return bump.x; });
    y = mean([](const Observation& bump) { return bump.y; });
    xx = mean([this](const Observation& bump) { return (bump.x - x) * (bump.x - x); });
    xy = mean([this](const Observation& bump) { return (bump.x - x) * (bump.y - y); });
    yy = mean([this](const Observation& bump) { return (bump.y - y) * (bump.y - y); });
  }

  // Of an even strip with the same variance in this direction.
  double length(double angle) const {
    const double c = std::cos(angle), s = std::sin(angle);
    return std::sqrt(1 + 12 * (c * c * xx + 2 * c * s * xy + s * s * yy));
  }

  double x, y, xx, xy, yy;
};

// A scale that changes in one direction. With a `bend` of 0 its logarithm rises evenly, as under
// fading light; with 1 the scale itself does, as on the ground in perspective.
class Slope {
 public:
  // The rise is in steps across the bumps' extent.
  enum Term { kAngle, kMiddle, kRise, kBend };
  using Terms = std::array<double, 4>;

  Slope(const Terms& terms, const Extent& extent)
      : terms_(terms),
        centre_x_(extent.x),
        centre_y_(extent.y),
        per_x_(terms[kRise] * std::cos(terms[kAngle]) / extent.length(terms[kAngle])),
        per_y_(terms[kRise] * std::sin(terms[kAngle]) / extent.length(terms[kAngle])),
        curve_(terms[kBend] * std::log(kTimeRatio)) {}

  double at(double x, double y) const {
    constexpr double kAtHorizon = 0.02;
    const double steps = per_x_ * (x - centre_x_) + per_y_ * (y - centre_y_);
    return terms_[kMiddle] +
           (curve_ == 0 ? steps : std::log(std::max(kAtHorizon, 1 + curve_ * steps)) / curve_);
  }

 private:
  Terms terms_;
  double centre_x_, centre_y_, per_x_, per_y_, curve_;
};

// The slope that most bumps agree with. Least squares would split the difference between the
// texture and all else in the picture, so every slope of a coarse grid is tried, and the best one
// is climbed from.
Slope fit_slope(std::span<const Observation> bumps, int last, bool level, const Context& context) {
  constexpr int kAngles = 16;
  const Extent extent(bumps);
  struct Trial {
    Slope::Terms terms{};
    double support = -1;
  };
  const auto worth = [](const Slope::Terms& terms, double support) {
    return support * (1 - kCostOfRise * std::abs(terms[Slope::kRise]));
  };
  std::vector<Trial> trials;
  for (const double rise : {0, 2, 4, 6, 8, 10, 13, 17}) {
    for (int i = 0; i < (rise == 0 ? 1 : level ? 0 : 2 * kAngles); ++i)
      trials.push_back(
          {{i % kAngles * 2 * std::numbers::pi / kAngles, 0, rise, i < kAngles ? 1.0 : 0.0}});
  }
  context.for_each(static_cast<int>(trials.size()), [&](int i, int /*worker*/) {
    const Slope slope(trials[i].terms, extent);
    std::vector<double> votes(last + 1);
    for (const Observation& bump : bumps) {
      const auto middle = std::lround(bump.time - slope.at(bump.x, bump.y));
      if (middle >= 0 && middle <= last) votes[middle] += bump.weight;
    }
    for (int middle = 0; middle <= last; ++middle) {
      double support = 0;
      for (int other = 0; other <= last; ++other)
        support += votes[other] * agreement(other - middle);
      if (worth(trials[i].terms, support) <= trials[i].support) continue;
      trials[i].terms[Slope::kMiddle] = middle;
      trials[i].support = worth(trials[i].terms, support);
    }
  });

  const auto judged = [&](const Slope::Terms& terms) {
    const Slope slope(terms, extent);
    double support = 0;
    for (const Observation& bump : bumps)
      support += bump.weight * agreement(bump.time - slope.at(bump.x, bump.y));
    return Trial{terms, support};
  };
  Trial best = judged(std::ranges::max(trials, {}, &Trial::support).terms);
  constexpr Slope::Terms kStrides{0.2, 1, 2, 0.5};
  for (double share = 1; share > 0.03;) {
    const double before = best.support;
    for (int move = 0; move < 8; ++move) {
      if (level && move / 2 != Slope::kMiddle) continue;
      Slope::Terms terms = best.terms;
      terms[move / 2] += (move % 2 == 0 ? share : -share) * kStrides[move / 2];
      terms[Slope::kBend] = std::clamp(terms[Slope::kBend], 0.0, 1.0);
      best = std::ranges::max(best, judged(terms), {}, &Trial::support);
    }
    if (best.support <= before * 1.0001) share /= 2;
  }
  return {best.terms, extent};
}

float under(const Plane& plane, const Observation& bump) {
  return plane.at(static_cast<int>(bump.x), static_cast<int>(bump.y));
}

// It starts from the index that most bumps nearby agree with, and then fits planes to those bumps.
Plane fit_freely(std::span<const Observation> bumps, const Rect& cells, int last, double stiffness,
                 const Context& context) {
  const double sigma = std::max(stiffness * std::max(cells.width, cells.height), 0.6);
  Plane surface(cells.width, cells.height, kUsualIndex), most(cells.width, cells.height, 0);
  for (int index = kFirstPeakIndex; index < last; ++index) {
    Plane votes(cells.width, cells.height, 0);
    for (const Observation& bump : bumps) {
      votes.at(static_cast<int>(bump.x), static_cast<int>(bump.y)) +=
          static_cast<float>(bump.weight * agreement(bump.time - index));
    }
    votes = gaussian_blur(votes, static_cast<float>(sigma), context);
    transform_into(
        surface, context, [index](float old, float a, float b) { return a > b ? index : old; },
        surface, votes, most);
    transform_into(
        most, context, [](float a, float b) { return std::max(a, b); }, votes, most);
  }
  std::vector<double> trust(bumps.size());
  for (int round = 0; round < 2; ++round) {
    for (size_t i = 0; i < bumps.size(); ++i)
      trust[i] = agreement(bumps[i].time - under(surface, bumps[i])) + 1e-6;
    context.for_each(cells.height, [&](int y, int /*worker*/) {
      for (int x = 0; x < cells.width; ++x)
        surface.at(x, y) = static_cast<float>(fit_plane(bumps, trust, x, y, sigma, sigma)[0]);
    });
  }
  return surface;
}

// The mean spectrum of the trusted cells, each moved so that its surface lies at kWidestSteps.
std::vector<float> aligned_spectrum(const LocalSpectra& spectra, const ScaleFit& fit) {
  std::vector<float> aligned(2 * kWidestSteps + 2);
  for (int y = 0; y < fit.trust.height(); ++y) {
    for (int x = 0; x < fit.trust.width(); ++x) {
      const auto at = [&](const std::vector<Plane>& planes, int steps) {
        const float index = std::clamp<float>(fit.surface.at(x, y) + steps, 2, spectra.last());
        const int first = std::min(static_cast<int>(index), spectra.last() - 1);
        return std::lerp(planes[first].at(x, y), planes[first + 1].at(x, y), index - first);
      };
      const float weight = fit.trust.at(x, y) / (at(spectra.amplitudes, 0) + kFaintAmplitude);
      for (int i = 0; i < std::ssize(aligned); ++i)
        aligned[i] += weight * at(spectra.components, i - kWidestSteps);
    }
  }
  return aligned;
}

// Whether there is a narrow bump on the surface, and another one after it.
bool stands_apart(std::span<const float> aligned) {
  const auto flank = [&](int way) {
    return std::min(aligned[kWidestSteps + 2 * way], aligned[kWidestSteps + 3 * way]);
  };
  const float peak = aligned[kWidestSteps],
              next = std::ranges::max(aligned.subspan(kWidestSteps + 3));
  return flank(-1) < kNarrowFlankShare * peak && flank(1) < kFallenShare * std::min(peak, next) &&
         next > kEndShare * peak;
}

// In steps from the surface.
float end_of(std::span<const float> aligned) {
  float peak = aligned[kWidestSteps];
  for (int steps = 1; steps <= kWidestSteps; ++steps) {
    const std::span rest = aligned.subspan(kWidestSteps + steps);
    const float before = aligned[kWidestSteps + steps - 1];
    peak = std::max(peak, rest[0]);
    const float least = kEndShare * peak;
    // If nothing follows, a later end does no harm, and leaves room for the fit's errors.
    if (rest[0] < least && (steps >= kEarliestLevelSteps || rest[1] > least))
      return steps - (before > least ? (least - rest[0]) / (before - rest[0]) : 0);
    if (rest[0] > kFallenShare * peak) continue;
    const auto [lowest, highest] = std::ranges::minmax(rest);
    const bool valley = rest[1] > rest[0] && kFallenShare * highest > rest[0] && highest > least;
    const bool level = steps >= kEarliestLevelSteps && lowest > kLevelRatio * rest[0];
    if (valley) return static_cast<float>(steps) + kOverlapSteps * (rest[0] / peak - kClearValley);
    if (level) return static_cast<float>(steps) + 0.5F;
  }
  // What never falls is shapes of all sizes.
  return aligned.back() < kFallenShare * peak ? kWidestSteps : kEarliestLevelSteps;
}

ScaleFit fit_to(std::span<const Observation> bumps, const LocalSpectra& spectra,
                const FitOptions& options, const Context& context) {
  const Rect cells = spectra.cells();
  ScaleFit fit{.trust = Plane(cells.width, cells.height, 0), .found = !bumps.empty()};
  if (!fit.found) {
    fit.lowest = fit.highest = static_cast<float>(std::min(
        std::max<double>(kUsualIndex, options.finest), options.coarsest.value_or(INFINITY)));
    fit.surface = Plane(cells.width, cells.height, fit.lowest);
    fit.end = kEarliestLevelSteps;
    return fit;
  }
  if (options.kind == SurfaceKind::kRegression) {
    fit.surface = fit_freely(bumps, cells, spectra.last(), options.stiffness, context);
  } else {
    const Slope slope =
        fit_slope(bumps, spectra.last(), options.kind == SurfaceKind::kConstant, context);
    fit.surface.reshape(cells.width, cells.height);
    for (int y = 0; y < cells.height; ++y) {
      for (int x = 0; x < cells.width; ++x)
        fit.surface.at(x, y) = static_cast<float>(slope.at(x, y));
    }
  }

  std::vector<std::pair<double, double>> heights, supports;
  for (const Observation& bump : bumps) {
    const double support = bump.weight * agreement(bump.time - under(fit.surface, bump));
    float& trust = fit.trust.at(static_cast<int>(bump.x), static_cast<int>(bump.y));
    trust = std::max(trust, static_cast<float>(support));
    heights.emplace_back(under(fit.surface, bump), support * support);
    supports.emplace_back(support, support);
  }
  // The surface may not run away where there is none of the texture.
  fit.lowest = static_cast<float>(weighted_quantile(heights, 0.003));
  fit.highest = static_cast<float>(weighted_quantile(heights, 0.999));
  transform_into(
      fit.surface, context, [&](float index) { return std::clamp(index, fit.lowest, fit.highest); },
      fit.surface);
  const auto plain = static_cast<float>(weighted_quantile(supports, 0.8)) + 1e-20F;
  transform_into(
      fit.trust, context, [plain](float trust) { return std::min(1.0F, trust / plain); },
      fit.trust);
  return fit;
}

}  // namespace

ScaleFit fit_scale(const LocalSpectra& spectra, const Plane& coverage, const FitOptions& options,
                   const Context& context) {
  ScaleFit fit;
  // A pattern of equal elements has a narrow bump, which may lie close under that of the shapes. A
  // natural texture has a wide one, on which a narrow look sees only noise.
  for (const bool narrow : {true, false}) {
    fit =
        fit_to(find_bumps(spectra, coverage, options, narrow, context), spectra, options, context);
    if (!fit.found) continue;
    const std::vector<float> aligned = aligned_spectrum(spectra, fit);
    fit.end = end_of(aligned);
    if (stands_apart(aligned)) break;
  }
  return fit;
}

}  // namespace strata
