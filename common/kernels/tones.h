// Keeps a change of the texture from clipping the picture, and from making it lighter or darker.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <span>

#include "common/kernels/octave.h"

namespace strata {

// How far a value may go towards black or white. One beyond those has as much room as it lies
// beyond them.
inline float room_for(float value, float change) {
  // What is never used of it: a share, and as much as rounding to 8 bits could take.
  constexpr float kUsedShare = 0.88F, kLeftRoom = 1.5F / 255;
  return kUsedShare * std::max(0.0F, std::abs(value - (change > 0 ? 1.0F : 0.0F)) - kLeftRoom);
}

// value + change, where the change is held softly to that.
inline float changed_within_room(float value, float change) {
  const float room = room_for(value, change);
  return value + change * room / std::sqrt(room * room + change * change + 1e-20F);
}

// value + calming, but not onto black or white where it was not on them.
inline float calmed(float value, float calming) {
  constexpr float kLastCode = 0.5F - 1.0F / 255, kOvershoot = 0.5F + 3.0F / 255;
  const float from_grey = value + calming - 0.5F,
              most = std::max(kLastCode, std::abs(value - 0.5F));
  // In two steps, so that loops over it are vectorised.
  const float held =
      std::abs(from_grey) > most ? 0.5F + std::copysign(most, from_grey) : value + calming;
  return std::abs(from_grey) < kOvershoot ? held : value + calming;
}

// Light goes as a power of the value plus this.
inline constexpr float kCurveOffset = 0.055F;

inline float exposed(float value, float exposure) {
  const float change = (exposure - 1) * (value + kCurveOffset), room = room_for(value, change);
  return value + std::min(room, std::max(-room, change));
}

// Texture averages out in values but not in light, so more of it is lighter from afar. This
// measures by how much, surface by surface.
class LightMeter {
 public:
  LightMeter(const Rect& area, float texture_size, int channels);

  // Covers the area with parts that may be added at the same time.
  void for_parts(int widest, const Context& context,
                 const std::function<void(const Rect& part, int worker)>& task) const;

  struct Rows {
    const float *before, *after, *structure;
  };
  // Of each row of its squares it wants only one row of pixels, with all channels.
  bool wants(int y) const;
  void add(int x, int y, int length, std::span<const Rows> channels);

  // For exposed().
  Reduced exposure(const Context& context);

 private:
  Rect area_;
  int octaves_ = 0;
  float size_;  // In the reduced pixels.
  // Of the light that was gained, and of all light; and of the gain's part that is linear in the
  // texture. That averages out only over many elements, and would bring the coarsest of them back.
  Image sums_, linear_sums_;
  Image structure_;
};

}  // namespace strata
