// Finds what repeats in a picture, and where.
#pragma once

#include <vector>

#include "common/image/picture.h"
#include "common/pattern/acceptance.h"

namespace strata {

class PatternMap {
 public:
  // Of all of the picture, whatever is selected.
  PatternMap(const Picture& picture, const PeriodRange& range, const Context& context);

  bool empty() const { return strongest_.empty(); }
  // The pattern's peaks in the cells that `rect` touches, the strongest first.
  std::vector<Peak> peaks_in(const Rect& rect) const;
  // The same for the selected cell that has most of it, and that cell's spectrum as Prominence has
  // it. If none has any, the spectrum is of the middle one.
  const std::vector<Peak>& strongest() const { return strongest_; }
  const Plane& spectrum() const { return spectrum_; }
  // Whether that cell has no tones between, as in a 1-bit scan.
  bool black_and_white() const { return black_and_white_; }

 private:
  std::vector<PatternCell> cells_;
  std::vector<Peak> strongest_;
  Plane spectrum_;
  bool black_and_white_ = false;
};

// The lowest frequency among the strong ones of these peaks: the pattern's own, not a harmonic's.
float fundamental_of(const std::vector<Peak>& peaks);

}  // namespace strata
