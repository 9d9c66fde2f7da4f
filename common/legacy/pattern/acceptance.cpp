#include "common/legacy/pattern/acceptance.h"

#include <algorithm>

namespace strata::legacy {
namespace {

// Photos without a pattern have peaks of up to 20, and of up to 12 that are even. A coarse pattern
// does not get far above that.
constexpr float kClearProminence = 25;
constexpr float kClearProminenceIfEven = 15;
constexpr float kVeryEven = 0.46F;
// A pattern that lies over a whole cell is at least this even. Stripes need less, as they must also
// be seen in most cells.
constexpr float kEvenLattice = 0.42F;
constexpr float kEvenStripes = 0.28F;
// The shares of the cells in which an even peak must recur, if the cell has another across it and
// if not. A tiled floor or a fence changes its period with its distance, or ends.
constexpr float kLatticeShare = 0.15F;
constexpr float kStripesShare = 0.5F;
// Nothing that a photo shows is as fine and as regular as this. A screen is, and it may cover only
// a small picture or a few tints on the page.
constexpr float kScreenPeriodPixels = 15;
constexpr float kScreenProminence = 120;
// A mesh or a grating may be, from this period on, so there a screen must cover much of a cell.
constexpr float kMeshPeriodPixels = 8;
constexpr float kEvenCoarseScreen = 0.1F;
constexpr float kLoneScreenPeriodPixels = 5;
constexpr float kLoneScreenProminence = 300;
// Two peaks whose directions differ by less than 20° are of the same stripes.
constexpr float kAcrossSine = 0.34F;
// The two of a lattice are alike in frequency. Lines of text across a screen are not.
constexpr float kLatticeRatio = 1.5F;
// Peaks in two cells are the same one if they are within so many bins and this share of each other.
constexpr float kSameBins = 1.5F;
constexpr float kDriftShare = 0.025F;

bool is_clear(const Peak& peak) {
  return peak.prominence >=
             (peak.evenness >= kVeryEven ? kClearProminenceIfEven : kClearProminence) &&
         peak.amplitude >= kFaintestAmplitude;
}

void accept_plain_ones(std::vector<PatternCell>& cells, int side) {
  const auto recurs = [&](const Peak& peak, float share) {
    return std::ranges::count_if(cells, [&](const PatternCell& cell) {
             return has_like(cell.candidates, peak, side);
           }) >= share * static_cast<float>(cells.size());
  };
  const auto is_screen = [](const Peak& peak) {
    return is_clear(peak) && peak.prominence >= kScreenProminence &&
           peak.frequency() * kScreenPeriodPixels > 1 &&
           (peak.frequency() * kMeshPeriodPixels > 1 || peak.evenness >= kEvenCoarseScreen);
  };
  const auto is_even = [](const Peak& peak) {
    return is_clear(peak) && peak.evenness >= kEvenLattice;
  };
  for (PatternCell& cell : cells) {
    for (const Peak& peak : cell.candidates) {
      const auto crossed_by = [&](const auto& is_like) {
        return is_like(peak) && std::ranges::any_of(cell.candidates, [&](const Peak& other) {
                 const float ratio = other.frequency() / peak.frequency();
                 return is_like(other) && peak.sine_to(other) > kAcrossSine &&
                        std::max(ratio, 1 / ratio) < kLatticeRatio;
               });
      };
      const bool lone_screen = is_screen(peak) && peak.prominence >= kLoneScreenProminence &&
                               peak.frequency() * kLoneScreenPeriodPixels > 1;
      if (lone_screen || crossed_by(is_screen) ||
          (crossed_by(is_even) && recurs(peak, kLatticeShare)) ||
          (is_clear(peak) && peak.evenness >= kEvenStripes && recurs(peak, kStripesShare)))
        cell.peaks.push_back(peak);
    }
  }
}

// A pattern goes on into the cells around, where it may be fainter or cover only a part.
void accept_neighbours(std::vector<PatternCell>& cells, int side) {
  std::vector<const PatternCell*> waiting;
  for (const PatternCell& cell : cells) {
    if (!cell.peaks.empty()) waiting.push_back(&cell);
  }
  while (!waiting.empty()) {
    const PatternCell& known = *waiting.back();
    waiting.pop_back();
    for (PatternCell& cell : cells) {
      if (&cell == &known || cell.rect.intersection(known.rect.grown(side / 2)).empty()) continue;
      const size_t before = cell.peaks.size();
      for (const Peak& peak : cell.candidates) {
        if (has_like(known.peaks, peak, side) && !has_like(cell.peaks, peak, side))
          cell.peaks.push_back(peak);
      }
      if (cell.peaks.size() > before) waiting.push_back(&cell);
    }
  }
}

}  // namespace

bool has_like(const std::vector<Peak>& peaks, const Peak& peak, int side) {
  const float near = kSameBins / static_cast<float>(side) + kDriftShare * peak.frequency();
  return std::ranges::any_of(peaks,
                             [&](const Peak& other) { return peak.distance_to(other) <= near; });
}

void accept_peaks(std::vector<PatternCell>& cells, int side) {
  accept_plain_ones(cells, side);
  accept_neighbours(cells, side);
}

}  // namespace strata::legacy
