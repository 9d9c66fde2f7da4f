// Liu, Luo and Zhu, "Adaptive Image Decomposition by Improved Bilateral Filter".
#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

struct AdaptiveBilateralOptions {
  int radius = 4;  // N: the window is 2N + 1 pixels wide.
  int iterations = 2;
  float sigma_blur = 2;  // σ of Eq. 2.
  float sigma_space = 2;
  float sigma_range = 0.05F;  // For one channel; colour multiplies it by √3.
  // The paper's 0.017 N makes J almost 0 everywhere, and the filter a plain blur.
  float sigma_j = 0.33F;
};

// C₁ of Eq. 2, which the paper does not give. It is SSIM's.
inline constexpr float kDescriptorFloor = 0.03F * 0.03F;

int adaptive_bilateral_reach(const AdaptiveBilateralOptions& options);

// TD of Eq. 2: near 1 in texture, and near 0 on edges and flat colour. For colour, the variances
// are the channels' means.
Plane texture_descriptor(const Image& image, const AdaptiveBilateralOptions& options,
                         const Context& context);

// The structure of `image`, by Eq. 9. If `descriptor` is given, it receives TD.
Image adaptive_bilateral(Image image, const AdaptiveBilateralOptions& options,
                         const Context& context, Image* descriptor = nullptr);

}  // namespace strata
