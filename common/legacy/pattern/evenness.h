#pragma once

#include "common/methods/pattern/peaks.h"

namespace strata::legacy {

// A peak's evenness is its strength in the fainter parts of the cell over that in the stronger:
// about 0.6 for a pattern that lies over everything, and 0.1 for a thing in the picture.
class EvenPeakFinder final : public PeakFinder {
 public:
  using PeakFinder::PeakFinder;

 private:
  static constexpr int kEnvelopeSide = 32;

  float evenness_at(int u, int v) override;

  Grid envelope_{kEnvelopeSide, kEnvelopeSide};
};

}  // namespace strata::legacy
