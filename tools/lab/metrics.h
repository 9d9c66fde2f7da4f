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

// Wang et al. 2004, with their Gaussian window of σ 1.5, averaged over the channels.
double ssim(const Image& a, const Image& b);

}  // namespace strata::lab
