#include "tests/twins/twins.h"

namespace strata::twin {

PatchDifference patch_difference(const Image& image, const Plane& weights, const Pin& target,
                                 const Pin& source) {
  PatchDifference difference{};
  for (int c = 0; c < image.channels(); ++c) {
    double sum = 0, squares = 0;
    for (int dy = -3; dy <= 3; ++dy) {
      for (int dx = -3; dx <= 3; ++dx) {
        const double apart =
            image[c].at(target.x + dx, target.y + dy) - image[c].at(source.x + dx, source.y + dy);
        sum += weights.at(target.x + dx, target.y + dy) * apart;
        squares += weights.at(target.x + dx, target.y + dy) * apart * apart;
      }
    }
    difference.sums[c] = static_cast<float>(sum);
    difference.squares[c] = static_cast<float>(squares);
  }
  return difference;
}

}  // namespace strata::twin
