#include <Eigen/SparseCholesky>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "tests/twins/twins.h"

namespace strata::twin {
namespace {

using Eigen::ArrayXXd;
using Eigen::MatrixXcd;

MatrixXcd fourier_matrix(int n) {
  MatrixXcd matrix(n, n);
  for (int i = 0; i < n * n; ++i) {
    const std::div_t at = std::div(i, n);
    matrix(at.quot, at.rem) =
        std::polar(1 / std::sqrt(n), -2 * std::numbers::pi * at.quot * at.rem / n);
  }
  return matrix;
}

// Eq. 3 for one opponent channel, by the DFT of the image and its three mirror images. Adds the
// squares of `even` and `odd`, and the sizes of the parts of `odd`.
void add_monogenic(const Image& image, int channel, double s, double a, ArrayXXd& even,
                   ArrayXXd& odd, ArrayXXd& odd_sizes) {
  const int width = 2 * image.width();
  const int height = 2 * image.height();
  const int last = image.channels() - 1;
  const MatrixXcd signal = MatrixXcd::NullaryExpr(height, width, [&](int y, int x) {
    const double r = image[0].mirrored(x, y), g = image[last / 2].mirrored(x, y),
                 b = image[last].mirrored(x, y);
    return std::array{(r + g + b) / 3, r - b, (r + b) / 2 - g}[channel];
  });
  const MatrixXcd across = fourier_matrix(width);
  const MatrixXcd down = fourier_matrix(height);
  const MatrixXcd spectrum = down * signal * across;
  for (int part = 0; part < 3; ++part) {
    const MatrixXcd filtered = MatrixXcd::NullaryExpr(height, width, [&](int y, int x) {
      const double u = static_cast<double>(2 * x < width ? x : x - width) / width;
      const double v = static_cast<double>(2 * y < height ? y : y - height) / height;
      const double omega = std::hypot(u, v);
      if (omega == 0) return std::complex<double>();
      const double cauchy =
          std::pow(omega, a) * std::exp(-s * omega) / (std::pow(a / s, a) * std::exp(-a));
      const std::array<std::complex<double>, 3> riesz{{1, {0, u / omega}, {0, v / omega}}};
      return spectrum(y, x) * cauchy * riesz[part];
    });
    const MatrixXcd response = down.conjugate() * filtered * across.conjugate();
    const ArrayXXd values = response.topLeftCorner(image.height(), image.width()).real();
    (part == 0 ? even : odd) += values.square();
    if (part > 0) odd_sizes += values.abs();
  }
}

}  // namespace

Plane feature_asymmetry(const Image& image, const AsymmetryOptions& options) {
  const ArrayXXd zero = ArrayXXd::Zero(image.height(), image.width());
  const bool multi = options.detector == Detector::kMultiScale;
  const int scales = multi ? 2 : 1;
  ArrayXXd sum = zero;
  for (int scale = 0; scale < scales; ++scale) {
    ArrayXXd strongest = zero;
    double usual_brightness = 0;
    for (int colour = 0; colour < (!multi || image.channels() == 1 ? 1 : 2); ++colour) {
      ArrayXXd even = zero;
      ArrayXXd odd = zero;
      ArrayXXd odd_sizes = zero;
      for (int channel = colour; channel <= 2 * colour; ++channel) {
        add_monogenic(image, channel, options.s * (1 << scale), options.a, even, odd, odd_sizes);
      }
      const ArrayXXd amplitude = (even + odd).sqrt() + kAmplitudeFloor;
      const double usual = std::exp(amplitude.log().mean());
      if (colour == 0) usual_brightness = usual;
      const double threshold =
          colour == 1 ? std::max(2 * usual, usual_brightness / 4) : usual * (multi ? 1.5 : 1);
      const ArrayXXd norm = options.detector == Detector::kPaper ? odd_sizes : odd.sqrt();
      strongest = strongest.max((norm - even.sqrt() - threshold) / amplitude);  // Eq. 5
    }
    sum += strongest / scales;
  }
  return std::move(
      to_image([&](int x, int y, int) { return sum(y, x); }, image.width(), image.height(), 1)[0]);
}

Image solve_wls(const Plane& weights, const Image& image) {
  const int width = image.width();
  const int count = width * image.height();
  std::vector<Eigen::Triplet<double>> entries;
  for (int p = 0; p < count; ++p) {
    entries.emplace_back(p, p, 1);
    for (const int q : {(p + 1) % width == 0 ? count : p + 1, p + width}) {
      if (q >= count) continue;
      const double w = weights.at(p % width, p / width);
      entries.insert(entries.end(), {{p, p, w}, {q, q, w}, {p, q, -w}, {q, p, -w}});
    }
  }
  Eigen::SparseMatrix<double> matrix(count, count);
  matrix.setFromTriplets(entries.begin(), entries.end());
  const Eigen::MatrixXd f = Eigen::MatrixXd::NullaryExpr(
      count, image.channels(), [&](int p, int c) { return image[c].at(p % width, p / width); });
  const Eigen::MatrixXd s = Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>>(matrix).solve(f);
  return to_image([&](int x, int y, int c) { return s(y * width + x, c); }, width, image.height(),
                  image.channels());
}

Image phase_wls(const Image& image, const PhaseWlsOptions& options) {
  const Plane asymmetry = twin::feature_asymmetry(image, options.edges);
  const bool multi = options.edges.detector == Detector::kMultiScale;
  const double zoom = options.edges.detector == Detector::kPaper ? 1 : options.edges.s / 13.0;
  const double lambda = options.lambda * zoom * zoom * (multi ? 4 : 1);
  // Eq. 7.
  const Image weights = to_image(
      [&](int x, int y, int) {
        return lambda / (std::pow(asymmetry.at(x, y), options.alpha) + (multi ? 1e-3 : 1e-4));
      },
      image.width(), image.height(), 1);
  return twin::solve_wls(weights[0], image);
}

}  // namespace strata::twin
