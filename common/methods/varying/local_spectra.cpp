#include "common/methods/varying/local_spectra.h"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/octave.h"
#include "common/methods/spectral/stratum.h"

namespace strata {
namespace {

// With more, a cell holds too few of the largest elements to tell their scale.
constexpr double kCellsAcross = 44;
constexpr int kLeastCellSidePixels = 12;
// A cell stays whole in the copies that are halved up to this often.
constexpr int kMostHalvings = 2;
// What is wider than this is shading, and is left out of the amplitudes.
constexpr float kShadingCells = 1.6F;
constexpr float kDensityCells = 1.2F;
// Only the place of a bump is asked of this flow.
constexpr float kSpectraTolerance = 0.006F;
constexpr int kComponentsPerBand = 3;

// Scaled so that grey stays as it is, and so has the times that a flow in colour gives it.
Plane strongest_mix(const Image& picture, const Context& context) {
  Eigen::Matrix3d moments = 1e-9 * Eigen::Matrix3d::Ones();
  constexpr int kMixStep = 3;
  for (int y = 0; y + kMixStep < picture.height(); y += kMixStep) {
    for (int x = 0; x + kMixStep < picture.width(); x += kMixStep) {
      Eigen::Vector3d step;
      for (int c = 0; c < 3; ++c)
        step[c] = picture[c].at(x + kMixStep, y) + picture[c].at(x, y + kMixStep - 1) -
                  2 * picture[c].at(x, y);
      // By its length and not by its square, or the edges would choose.
      moments += step * step.transpose() / (step.norm() + 1e-6);
    }
  }
  const Eigen::Vector3f mix =
      (Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d>().computeDirect(moments).eigenvectors().col(
           2) /
       std::sqrt(3.0))
          .cast<float>();
  return transform(
      context, [&mix](float r, float g, float b) { return mix[0] * r + mix[1] * g + mix[2] * b; },
      picture[0], picture[1], picture[2]);
}

template <class Function>
Plane cell_means(const Plane& plane, int side, const Context& context, Function f) {
  const int width = plane.width();
  Plane means(divide_up(width, side), divide_up(plane.height(), side));
  context.for_rows(width * side, means.height(), [&](int row) {
    std::vector<float> sums(width);
    const int rows = std::min(side, plane.height() - row * side);
    for (int y = 0; y < rows; ++y) {
      const float* values = plane.row(row * side + y);
      for (int x = 0; x < width; ++x) sums[x] += f(values[x]);
    }
    for (int x = 0; x < width; x += side) {
      const int columns = std::min(side, width - x);
      means.at(x / side, row) =
          std::accumulate(&sums[x], &sums[x] + columns, 0.0F) / static_cast<float>(rows * columns);
    }
  });
  return means;
}

// One low-pass less another, without the shading.
Plane band_between(const Plane& earlier, const View& later, int side, const Context& context) {
  Plane band(earlier.width(), earlier.height());
  context.for_rows(band.width(), band.height(), [&](int y) {
    std::transform(earlier.row(y), earlier.row(y) + band.width(), later.row(y), band.row(y),
                   std::minus());
  });
  const Plane shading =
      gaussian_blur(cell_means(band, side, context, std::identity()), kShadingCells, context);
  transform_into(band, context, std::minus(), band,
                 enlarge(shading, side, band.bounds(), context, Kernel::kLinear));
  return band;
}

Plane mean_roots(const Plane& band, int side, const Context& context) {
  return cell_means(band, side, context, [](float value) { return std::sqrt(std::abs(value)); });
}

// The low-passes run from two before the next component's index to one after it.
void add_component(const std::array<Plane, kComponentsPerBand>& before, const View& after, int side,
                   LocalSpectra& spectra, const Context& context) {
  const Plane alone =
      mean_roots(band_between(before[1], before[2].view(), side, context), side, context);
  spectra.components.push_back(transform(context, std::multiplies(), alone, alone));
  const Plane band = band_between(before[0], after, side, context);
  const Plane roots = mean_roots(band, side, context);
  const Plane squares = cell_means(band, side, context, [](float value) { return value * value; });
  spectra.amplitudes.push_back(transform(context, std::multiplies(), roots, roots));
  spectra.densities.push_back(transform(
      context, [](float root, float square) { return root * root / std::sqrt(square + 1e-12F); },
      gaussian_blur(roots, kDensityCells, context),
      gaussian_blur(squares, kDensityCells, context)));
}

}  // namespace

LocalSpectra::LocalSpectra(const Image& picture, bool colour, int last, const Context& context)
    : cell_side(std::max(
          kLeastCellSidePixels,
          round_up(static_cast<int>(std::sqrt(static_cast<double>(picture.bounds().area())) /
                                    kCellsAcross),
                   1 << kMostHalvings))) {
  const Context quiet = context.quiet();
  Plane plane = colour && picture.channels() == 3 ? strongest_mix(picture, quiet)
                                                  : brightness(picture, quiet);
  for (int halvings = 0; halvings <= kMostHalvings && this->last() < last; ++halvings) {
    if (halvings > 0) plane = halve(plane, quiet);
    const int earlier = halvings * static_cast<int>(kStepsPerOctave);
    std::array<Plane, kComponentsPerBand> before;
    for (Plane& one : before) one = plane.copy();
    LowPasses flow(Image(plane.copy()), {kSpectraTolerance}, false, quiet);
    const auto visit = [&](int index, std::span<const View> low_pass) {
      if (index > 0 && index - 1 + earlier == this->last() + 1)
        add_component(before, low_pass[0], cell_side >> halvings, *this, quiet);
      std::rotate(before.begin(), before.begin() + 1, before.end());
      paste(low_pass[0], before.back(), 0, 0);
    };
    flow.for_each(std::min(last + 1 - earlier, affordable_index(plane.bounds())),
                  halvings == 0 ? context : quiet, visit);
  }
}

}  // namespace strata
