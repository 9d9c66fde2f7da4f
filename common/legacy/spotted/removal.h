// The method of Remove Pattern. Waves are fitted and taken away. In what is left, one network spots
// screens, weaves and grids, and another cleans them off.
#pragma once

#include "common/legacy/spotted/cleaner_tiles.h"
#include "common/methods/pattern/wave.h"

namespace strata::legacy {

class Patterns {
 public:
  Patterns(const Picture& picture, const PeriodRange& range, const Context& context);

  bool empty() const { return waves_.empty() && presence_.empty(); }
  // Of the waves; and of the rest where it is clearest, which has none if it is a mere dither. The
  // strongest comes first.
  std::vector<Peak> wave_peaks() const;
  bool has_dots() const { return !presence_.empty() && presence_.dots_in(presence_.heart()) > 0; }
  const std::vector<Peak>& screen_peaks() const { return screen_peaks_; }
  // Of that place, or else of the selection's middle, as a Prominence's power.
  const Plane& spectrum() const { return spectrum_; }

  // How much of any there is at each pixel, from 0 to 1.
  Plane shares_in(const Rect& rect) const;

  // `region` without them. Where there is none, the pixels are as they were.
  Image removed_from(const Picture& picture, const Rect& region, float strength,
                     const Context& context) const;

 private:
  Rect bounds_;
  PeriodRange range_;
  std::vector<Wave> waves_;
  Presence presence_;
  std::vector<Peak> screen_peaks_;
  Plane spectrum_;
};

}  // namespace strata::legacy
