#include <complex>
#include <numbers>

#include "tests/twins/twins.h"

namespace strata::twin {

std::complex<double> fourier_bin(const Plane& plane, int u, int v) {
  std::complex<double> sum;
  for (int y = 0; y < plane.height(); ++y) {
    for (int x = 0; x < plane.width(); ++x) {
      const double turns =
          static_cast<double>(u * x) / plane.width() + static_cast<double>(v * y) / plane.height();
      sum += std::polar(1.0, -2 * std::numbers::pi * turns) * static_cast<double>(plane.at(x, y));
    }
  }
  return sum;
}

}  // namespace strata::twin
