// OpenCV's filters, on float images and all cores.
#pragma once

#include <functional>

#include "common/image/plane.h"

namespace strata::peer {

// Each returns the call itself, so that a benchmark does not time the copy in.
using Call = std::function<void(Image* result)>;

Call bilateral_texture(const Image& image, int radius, int iterations);
Call rolling_guidance(const Image& image, double sigma_space, double sigma_range, int iterations);

}  // namespace strata::peer
