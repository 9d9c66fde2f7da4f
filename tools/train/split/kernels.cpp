// The filters' own kernels that a loss goes through, for strata_train/kernels.py.
#include <algorithm>

#include "common/kernels/line_smoothing.h"

namespace strata::train {

// Both arrays are [example][channel][row][column]. The pictures have three channels, and the ties
// one.
extern "C" void strata_smooth_lines(float* pictures, const float* ties, int count, int height,
                                    int width, bool rows, float share) {
  Image image(width, height, 3);
  Plane tie(width, height);
  for (int example = 0; example < count; ++example) {
    for (int y = 0; y < height; ++y, ties += width) std::copy_n(ties, width, tie.row(y));
    for (int row = 0; row < 3 * height; ++row)
      std::copy_n(pictures + row * width, width, image[row / height].row(row % height));
    (rows ? smooth_rows : smooth_columns)(image, tie, share);
    for (int row = 0; row < 3 * height; ++row, pictures += width)
      std::copy_n(image[row / height].row(row % height), width, pictures);
  }
}

}  // namespace strata::train
