// What the steps of Remove Pattern share: their colours and their windows.
#pragma once

#include <algorithm>
#include <vector>

#include "common/image/context.h"
#include "common/image/pointwise.h"
#include "common/kernels/fft.h"

namespace strata {

// To brightness and two colour differences, and back, by a rotation. Grey has the same values with
// one channel as with three.
void turn_to_opponent(Image& image, const Context& context);
void turn_from_opponent(Image& image, const Context& context);

// Of each 2×2 block.
Image block_means(const Image& image);

// Half a sine. Applied before and after a filter, those that overlap by half add up to 1.
std::vector<float> sine_window(int side);
// The same for those that overlap only by `overlap`: it is 1 between the two quarters of the sine.
std::vector<float> flat_sine_window(int side, int overlap);
// 1, but for a smooth fall over `fall` places at each end.
std::vector<float> tapered_window(int side, int fall);

// Adds `factor` times each channel's grid, under the two windows, to the part of `image` that
// `place` covers.
void add_windowed(const std::vector<RealGrid>& grids, const std::vector<float>& across,
                  const std::vector<float>& down, float factor, const Rect& place, Image& image);

}  // namespace strata
