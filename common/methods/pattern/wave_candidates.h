// The frequencies at which a wave is worth fitting, and what the fit must show.
#pragma once

#include <optional>

#include "common/methods/pattern/peaks.h"
#include "common/methods/pattern/wave_ground.h"

namespace strata {

// A wave of fewer than this hides in its own spill, until it has been fitted.
inline constexpr float kFewPeriods = 16;
inline constexpr size_t kMostWaves = 6;

inline constexpr int kFitRounds = 4;

// A candidate must pass the first before it is worth a round of fitting, and then the second.
inline constexpr float kPromisingSignificance = 3.5F, kLeastSignificance = 12;
// A fainter wave does not show, and may be what reducing has made of a screen.
inline constexpr float kLeastWaveDepth = 0.4F / 255;

struct WaveCandidate {
  double across, down, doubt;  // In cycles per pixel.
};

// Whether the cleaner can see it; and whether two such are directions of one lattice.
bool is_short(const WaveCandidate& wave);
bool are_lattice(const WaveCandidate& a, const WaveCandidate& b);

// The part of the range that a picture of this size can show waves in, if any.
std::optional<PeriodRange> range_for_waves(const PeriodRange& given, const Rect& bounds);

// The likeliest first.
std::vector<WaveCandidate> candidates_in(const WaveGround& ground, const PeriodRange& range,
                                         const Context& context);

}  // namespace strata
