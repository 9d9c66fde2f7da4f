// The method of Remove Pattern. One network judges what is a pattern. Regular bands are fitted, a
// second network levels other bands and moiré, and a third cleans off screens and weaves.
#pragma once

#include "common/methods/pattern/cleaner_tiles.h"
#include "common/methods/pattern/fringes.h"
#include "common/methods/pattern/wave.h"

namespace strata {

class Patterns {
 public:
  // In and around the selection.
  Patterns(const Picture& picture, const PeriodRange& range, const Context& context);

  bool empty() const { return bands_.empty() && !fringes_ && screens_.shares.empty(); }
  const std::vector<Wave>& bands() const { return bands_; }
  const std::optional<Fringes>& fringes() const { return fringes_; }
  // Whether there is a screen that is more than the waves' own finest part.
  bool has_screen() const {
    return !screens_.shares.empty() && ((bands_.empty() && !fringes_) || dotted_);
  }
  // Of the screen where it is clearest, the strongest first. A mere dither has none.
  const std::vector<Peak>& peaks() const { return peaks_; }
  // Of that place, or else of the selection's middle, as a Prominence's power.
  const Plane& spectrum() const { return spectrum_; }

  // How much of any there is at each pixel, from 0 to 1.
  Plane shares_in(const Rect& rect) const;

  // `region` without them. Where there is none, the pixels are as they were.
  Image removed_from(const Picture& picture, const Rect& region, float strength,
                     const Context& context) const;

 private:
  // Returns the selected pixel around which there is most of them, if any.
  Rect find_screens(const Image& logits, const Rect& selected, const Context& context);
  void find_peaks(const Picture& picture, const Rect& sample, const Context& context);

  Rect bounds_, area_;  // The second is what was judged.
  PeriodRange range_;
  std::vector<Wave> bands_;
  std::optional<Fringes> fringes_;
  Screens screens_;
  bool dotted_ = false;
  std::vector<Peak> peaks_;
  Plane spectrum_;
};

}  // namespace strata
