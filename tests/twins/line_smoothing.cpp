#include <Eigen/Cholesky>

#include "tests/twins/twins.h"

namespace strata::twin {

Image smooth_lines(const Image& image, const Plane& ties, double share, bool rows) {
  const int length = rows ? image.width() : image.height(),
            lines = rows ? image.height() : image.width();
  Image out = image_like(image);
  for (int line = 0; line < lines; ++line) {
    const auto at = [=](auto& plane, int i) -> decltype(auto) {
      return rows ? plane.at(i, line) : plane.at(line, i);
    };
    Eigen::MatrixXd system = Eigen::MatrixXd::Identity(length, length);
    for (int i = 0; i + 1 < length; ++i) {
      const double tie = share * at(ties, i);
      system(i, i) += tie;
      system(i + 1, i + 1) += tie;
      system(i, i + 1) = system(i + 1, i) = -tie;
    }
    for (int c = 0; c < image.channels(); ++c) {
      Eigen::VectorXd values(length);
      for (int i = 0; i < length; ++i) values[i] = at(image[c], i);
      values = system.llt().solve(values);
      for (int i = 0; i < length; ++i) at(out[c], i) = static_cast<float>(values[i]);
    }
  }
  return out;
}

}  // namespace strata::twin
