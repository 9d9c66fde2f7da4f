// The bilateral texture filter: Cho, Lee, Kang and Lee, "Patch Shift for Structure-preserving
// Image Decomposition".
#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

struct PatchShiftOptions {
  int k = 5;  // The patch's side; odd, and at least 3.
  int iterations = 3;
  float sigma_range = 0.05F;  // For one channel; colour multiplies it by √3.
  float sharpness = 5;        // σα of Eq. 6 is this times k.
};

// How far from a pixel the image can affect its result.
int patch_shift_reach(const PatchShiftOptions& options);

// The structure of `image`. If `guidance` is given, it receives G′ of the last iteration.
Image patch_shift(Image image, const PatchShiftOptions& options, const Context& context,
                  Image* guidance = nullptr);

}  // namespace strata
