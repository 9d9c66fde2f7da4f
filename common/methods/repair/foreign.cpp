#include "common/methods/repair/foreign.h"

#include <cmath>

#include "common/image/pointwise.h"
#include "common/kernels/distance.h"

namespace strata {
namespace {

// Colours count as alike if they are in neighbouring cells of a cube with this many each way.
constexpr int kColourCells = 12;

}  // namespace

void withhold_foreign(Canvas& canvas, int reach) {
  constexpr int kSide = kColourCells + 2;
  const Image& picture = canvas.picture;
  const auto cell_of = [&picture](int x, int y) {
    int cell = 0;
    for (int c = 0; c < 3; ++c) {
      const float value = std::clamp(picture[c % picture.channels()].at(x, y), 0.0F, 0.999F);
      cell = cell * kSide + 1 + static_cast<int>(value * kColourCells);
    }
    return cell;
  };
  const Plane distance = depth_in(transform(
      Context(), [](float hole) { return 1 - hole; }, canvas.hole));
  std::vector<char> met(size_t{kSide} * kSide * kSide);
  for (int y = 0; y < distance.height(); ++y) {
    for (int x = 0; x < distance.width(); ++x) {
      if (canvas.known.at(x, y) > 0 && distance.at(x, y) <= static_cast<float>(reach))
        met[cell_of(x, y)] = 1;
    }
  }
  for (const size_t step : {1, kSide, kSide * kSide}) {
    const std::vector<char> before = met;
    for (size_t i = step; i + step < met.size(); ++i)
      met[i] = std::max({before[i - step], before[i], before[i + step]});
  }
  for (int y = 0; y < distance.height(); ++y) {
    for (int x = 0; x < distance.width(); ++x) {
      if (met[cell_of(x, y)] == 0) canvas.giving.at(x, y) = 0;
    }
  }
}

}  // namespace strata
