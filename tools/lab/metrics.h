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

// Wang et al. 2004, with their Gaussian window of σ 1.5, averaged over the channels.
double ssim(const Image& a, const Image& b);

}  // namespace strata::lab
