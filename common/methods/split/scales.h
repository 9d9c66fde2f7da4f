// Divides a texture into fine, medium and coarse. It has no edges that could ring, so Gaussians do.
#pragma once

#include <vector>

#include "common/kernels/octave.h"
#include "common/methods/split/noise.h"

namespace strata {

// How far these functions look, for a texture of this size.
int scales_reach(float size);

// The texture less its fine scale, and less its medium one too.
std::vector<Reduced> coarser_scales(const Image& texture, float size, const Context& context);

// How a scale's strength is judged around each place.
enum class Judging {
  kWidely,   // Revision 1: by its mean square, so noise beside a strong texture counts as texture.
  kClosely,  // By how much of the neighbourhood stands clear of the noise.
};

// For each of the three scales, its mean square around each place.
std::vector<Reduced> scale_energies(const Image& texture, const std::vector<Reduced>& coarser,
                                    float size, Judging judging, const Context& context);

// Turns each of those into 0 where it is no more than noise, and 1 where it stands clear of that.
// `tone` is the structure in `area` of the picture.
void compare_with_noise(std::vector<Reduced>& energies, const Image& tone, const Rect& area,
                        float size, const NoiseLevel& noise, Judging judging,
                        const Context& context);

}  // namespace strata
