// Weighted least squares along each column or row alone, solved exactly. Passes of both make the
// smoother of Min et al., "Fast Global Image Smoothing Based on Weighted Least Squares", 2014.
#pragma once

#include "common/image/plane.h"

namespace strata {

// Each column becomes the y that minimises Σ (yᵢ − xᵢ)² + share · Σ tiesᵢ (yᵢ − yᵢ₊₁)². So its sum
// stays, also between any two ties of 0. The last row of the ties does not count.
void smooth_columns(Image& image, const Plane& ties, float share);
// The same for each row.
void smooth_rows(Image& image, const Plane& ties, float share);

}  // namespace strata
