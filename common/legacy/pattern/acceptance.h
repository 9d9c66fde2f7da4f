// Tells a scan's pattern from a thing that the picture shows.
#pragma once

#include <vector>

#include "common/methods/pattern/peaks.h"

namespace strata::legacy {

// Fainter peaks than this are JPEG's grid.
inline constexpr float kFaintestAmplitude = 0.6F / 255;

struct PatternCell {
  Rect rect;
  std::vector<Peak> candidates;
  std::vector<Peak> peaks;  // Those that belong to the pattern.
};

// Fills in the peaks of cells that cover a picture, and whose transforms span `side` of its pixels.
void accept_peaks(std::vector<PatternCell>& cells, int side);

// Whether one of `peaks` is the same as `peak`, as seen in another such cell.
bool has_like(const std::vector<Peak>& peaks, const Peak& peak, int side);

}  // namespace strata::legacy
