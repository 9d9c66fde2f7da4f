// Weighted least squares smoothing: solves (1 + DᵀWD) s = f without forming the matrix.
#pragma once

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// The solve stops when the estimated error is this small, as a root mean square in the energy norm.
// That norm is never less than the plain one, so this is about 60 dB or better.
inline constexpr float kWlsTolerance = 7e-4F;

// Replaces each channel f by s. weights(x, y) ties that pixel to its right and lower neighbours,
// and includes λ. Time and memory are linear in the pixels: it is conjugate gradients,
// preconditioned by a multigrid V-cycle. Returns the most iterations that a channel took.
int solve_wls(const Plane& weights, Image& image, const Context& context);

// Turns each feature asymmetry FA into its tie: scale / (FA^α + floor).
void weigh_ties(Plane& plane, float scale, float alpha, float floor, const Context& context);

}  // namespace strata
