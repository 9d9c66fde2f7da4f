// Slow, literal twins of the fast kernels: the papers' equations, pixel by pixel, in double
// precision, on the endlessly mirrored image.
#pragma once

#include <complex>
#include <functional>

#include "common/image/pin.h"
#include "common/image/plane.h"
#include "common/kernels/bilateral.h"
#include "common/legacy/spotted/cleaning.h"
#include "common/methods/pattern/cleaning.h"
#include "common/methods/pattern/judging.h"
#include "common/methods/pattern/wave.h"
#include "common/methods/repair/patch_distance.h"
#include "common/methods/smooth/adaptive_bilateral.h"
#include "common/methods/smooth/line_shift.h"
#include "common/methods/smooth/patch_shift.h"
#include "common/methods/smooth/phase_wls.h"
#include "common/network/network.h"

namespace strata::twin {

// A value for any coordinates, and a channel.
using Field = std::function<double(int x, int y, int c)>;

Field mirrored(const Image& image);
// Evaluates `field` once for each pixel of `rect`, and answers from memory.
Field tabulate(const Field& field, const Rect& rect, int channels);
Image to_image(const Field& field, int width, int height, int channels);

// Folds `op` over the k×k window around (x, y).
double fold(const Field& field, int x, int y, int c, int k, double (*op)(double, double));
double add(double a, double b);
double smaller(double a, double b);
double larger(double a, double b);

// With taps out to `radius`.
Field gaussian(const Field& field, double sigma, int radius);

// `range_power` is J for a pair of pixels; without it, J is 1.
using RangePower = std::function<double(int x, int y, int u, int v)>;
Image joint_bilateral(const Image& image, const Field& guide, int guide_channels,
                      const BilateralWindow& window, const RangePower& range_power = {});

Image patch_shift(const Image& image, const PatchShiftOptions& options);

Image texture_descriptor(const Image& image, const AdaptiveBilateralOptions& options);
Image adaptive_bilateral(const Image& image, const AdaptiveBilateralOptions& options);

Plane feature_asymmetry(const Image& image, const AsymmetryOptions& options);
// By Eigen's sparse Cholesky factorisation.
Image solve_wls(const Plane& weights, const Image& image);
Image phase_wls(const Image& image, const PhaseWlsOptions& options);

// With one dense solve for each column, or each row.
Image smooth_lines(const Image& image, const Plane& ties, double share, bool rows);

// The image less its components 1 to `index`.
Image low_pass(const Image& image, int index);
// The largest magnitude over the Gabor bank's orientations.
Plane strongest_response(const Plane& plane, double wavelength);

// The last activation, as planes.
// Every activation is zero in those of the `cells` that are 0.
Image run_network(const Network& network, const Image& input, const Plane* cells = nullptr);

Field halved(const Field& field);
Field doubled(const Field& field);
// The picture's sides are multiples of the refiner's grain.
Image refine(const Network& refiner, const Image& picture, const Image& half,
             const Image& half_texture);

// In cycles per side.
std::complex<double> fourier_bin(const Plane& plane, int u, int v);

// By sRGB's curve.
double to_light(double value);
double from_light(double light);
// What Cleaning makes of a scan: the network's input, and the change for an output.
Image cleaner_input(const Image& scan, const Image& evidence, const Plane& dots);
Image cleaner_change(const Cleaning::Choices& choices, const Image& scan, const Image& output,
                     double lean);
// The same for revision 2, from its ladders.
Image cleaner_input(const legacy::Cleaning& cleaning, const Image& scan, double dots);
Image cleaner_change(const legacy::Cleaning& cleaning, const Image& scan, const Image& output,
                     double lean);
// The judge's inputs that come from the pixels at full size.
Image judge_input(const Image& grey, const Image& evidence);
// A wave's sum over its harmonics.
double relief_at(const Wave& wave, double x, double y);

// Of the patches around two pixels of an image with eight channels.
PatchDifference patch_difference(const Image& image, const Plane& weights, const Pin& target,
                                 const Pin& source);

Image to_luv(const Image& image);
Plane detect_edges(const Forest& forest, const Image& image);
Image line_shift_pass(const Image& image, const Plane& edges, const LineShiftOptions& options);

// Tokens are rows. Each row of `weights` gives an output.
Plane affine(const Plane& tokens, const Plane& weights, const std::vector<float>& bias);
Plane layer_norm(const Plane& tokens, const Plane& terms, double epsilon);
Plane gelu(const Plane& tokens);
Plane attention(const Plane& queries, const Plane& keys, const Plane& values, int heads);

}  // namespace strata::twin
