// What Strata is measured against: OpenCV's filters, on float images and all cores, and an FFT
// notch.
#pragma once

#include <functional>

#include "common/image/plane.h"

namespace strata::peer {

// Each returns the call itself, so that a benchmark does not time the copy in.
using Call = std::function<void(Image* result)>;

Call bilateral_texture(const Image& image, int radius, int iterations);
Call rolling_guidance(const Image& image, double sigma_space, double sigma_range, int iterations);

// As descreening tools do it: in the whole picture's spectrum, a soft disc of `radius` bins is cut
// out around whatever stands `threshold` times above the median amplitude around it.
Image notch(const Image& image, double threshold, double radius);

}  // namespace strata::peer
