// Measures of how alike two images of one size are. The peak value is 1.
#pragma once

#include "common/image/plane.h"

namespace strata::lab {

double mean(const Plane& plane);
double deviation(const Plane& plane);

// In dB, at most 200. NaN if either image has one.
double psnr(const Image& a, const Image& b);
// The same with each channel's mean difference removed.
double psnr_without_offset(const Image& a, const Image& b);

// 2 Σab / (Σa² + Σb²): 1 for two textures that are the same, and 0 for unrelated ones.
double agreement(const Image& a, const Image& b);
// The mean of each whole square of pixels.
Image reduce_by_area(const Image& image, int factor);

// Compares the fine detail, which is the brightness less its Gaussian blur of σ 2.
struct DetailMatch {
  double blocks;  // The share of a 5 × 5 grid whose root mean square is right within 1.5 times.
  double peaks;   // The ratio of the 99.9th percentiles.

  bool good() const { return blocks >= 0.75 && peaks <= 1.35; }
};
DetailMatch match_detail(const Image& restored, const Image& original);

// How unlike two pictures' textures are where `mask` is above one half: the mean |log₂| of the
// ratios of their amplitudes, in four bands, for four directions of the brightness and two of the
// colour.
double unlikeness(const Image& a, const Image& b, const Plane& mask);

// Intersection over union of two masks, above one half.
double overlap(const Plane& a, const Plane& b);

// Wang et al. 2004, with their Gaussian window of σ 1.5, averaged over the channels.
double ssim(const Image& a, const Image& b);

}  // namespace strata::lab
