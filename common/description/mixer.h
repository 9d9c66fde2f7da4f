// Mixes a result's textures into an adjusted layer, by the settings of the last stage.
#pragma once

#include <array>

#include "common/description/filter.h"

namespace strata {

// Any thread may use it.
class Mixer {
 public:
  static constexpr int kLongestRow = 512;
  using Row = std::array<float, kLongestRow>;
  using Colours = std::array<Row, 3>;

  // To protect tones it looks at the whole result once.
  Mixer(const Picture& picture, const Split& result, const Settings& settings,
        const Context& context);

  // Whether one for these settings, and the same result, would be the same.
  bool serves(const Settings& settings) const;
  const Finish& finish() const { return finish_; }

  // A part of the result at full size, with what mix() needs for it. Memory is reused.
  struct Part {
    Split spelled;
    Plane exposure;
    Doubler doubler;
  };
  void prepare(const Split& result, const Rect& rect, Part& part) const;

  // Turns the picture's `colours`, from (x, y) on, into the adjusted ones. `levels` is not compact;
  // `part` has been prepared for that place, unless tones are not protected.
  void mix(const Split& levels, const Part& part, int x, int y, int length, Colours& colours) const;

 private:
  // mix(), but for the exposure.
  void change(const Split& levels, int x, int y, int length, Colours& colours) const;
  Reduced exposure_for(const Picture& picture, const Split& result, const Context& context) const;

  std::vector<float> gains_;
  Finish finish_;
  bool protects_;  // Whether tones are protected from anything.
  // What the light is multiplied by so that its local mean is the picture's, as a factor for
  // values.
  Reduced exposure_;
};

}  // namespace strata
