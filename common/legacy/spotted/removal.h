// Revision 2 of Remove Pattern. Waves are fitted and taken away. In what is left, one network spots
// screens, weaves and grids, and another cleans them off.
#pragma once

#include "common/legacy/spotted/cleaner_tiles.h"
#include "common/methods/pattern/wave.h"

namespace strata::legacy {

class Patterns {
 public:
  Patterns(const Picture& picture, const PeriodRange& range, const Context& context);

  bool empty() const { return waves_.empty() && presence_.empty(); }
  // `region` without them. Where there is none, the pixels are as they were.
  Image removed_from(const Picture& picture, const Rect& region, float strength,
                     const Context& context) const;

 private:
  Rect bounds_;
  PeriodRange range_;
  std::vector<Wave> waves_;
  Presence presence_;
};

}  // namespace strata::legacy
