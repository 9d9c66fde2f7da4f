// Finds what repeats in a picture, and where.
#pragma once

#include <vector>

#include "common/image/picture.h"
#include "common/legacy/pattern/acceptance.h"

namespace strata::legacy {

class PatternMap {
 public:
  // Of all of the picture, whatever is selected.
  PatternMap(const Picture& picture, const PeriodRange& range, const Context& context);

  bool empty() const { return strongest_.empty(); }
  // The pattern's peaks in the cells that `rect` touches, the strongest first.
  std::vector<Peak> peaks_in(const Rect& rect) const;
  // The same for the selected cell that has most of it.
  const std::vector<Peak>& strongest() const { return strongest_; }
  // Whether that cell has no tones between, as in a 1-bit scan.
  bool black_and_white() const { return black_and_white_; }

 private:
  std::vector<PatternCell> cells_;
  std::vector<Peak> strongest_;
  bool black_and_white_ = false;
};

}  // namespace strata::legacy
