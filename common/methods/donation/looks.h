// What each place of a picture looks like to Donate Texture: before a blur, and after it.
#pragma once

#include <complex>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// In pixels at full size.
struct DonationScales {
  float soft = 1;   // The σ at which the target and the donors are compared.
  float lost = 1;   // The σ of the blur whose loss is made up for. It is no smaller.
  float noise = 0;  // The deviation of what is left in the blurred area, if only by rounding.

  // Detail that is not the target's own adds to it in power only, so it has to reach farther.
  float given() const { return 1.5F * lost; }
  // A working pixel's width.
  int reduction() const { return std::max(1, static_cast<int>(soft + 0.3F)); }
};

// Amplitudes are means over about this σ, in working pixels.
inline constexpr float kLookWindow = 3;

// What a blur takes away and one sharpening by the same σ does not give back.
Plane lost_detail(const Plane& plane, float sigma, const Context& context);
// Its finer and its coarser part.
inline constexpr int kLostBands = 2;
Image lost_bands(Plane detail, const DonationScales& scales, const Context& context);

// The logarithm of a lost band's amplitude around each working pixel. It is a power mean of order
// −½, in which an edge or a lone hair counts for little.
Plane log_amplitude(const Plane& band, const DonationScales& scales, const Context& context);
int log_amplitude_reach(const DonationScales& scales);

// All in working pixels.
struct Looks {
  // What outlasts a blur. Equal distances in any channel make places about equally unlike.
  enum Clue { kFinest, kCoarser, kBrightness, kRed, kBlue, kClues };
  Image clues;
  Plane band;  // The blurred brightness, without the shading.

  Image amplitudes;  // Of the lost bands, as logarithms.
  // The direction of the lost detail, at twice its angle: from 0 long for none to 1 for stripes.
  Image grain;
  Plane rarity;  // The logarithm of how far strong features stand out from that detail.

  std::complex<float> grain_at(int x, int y) const {
    return {grain[0].at(x, y), grain[1].at(x, y)};
  }
};

// `blurred` is the picture's brightness after a blur of `scales.soft`.
void look_blurred(const Image& picture, const Plane& blurred, const DonationScales& scales,
                  Looks& looks, const Context& context);
void look_sharp(const Plane& brightness, const DonationScales& scales, Looks& looks,
                const Context& context);

}  // namespace strata
