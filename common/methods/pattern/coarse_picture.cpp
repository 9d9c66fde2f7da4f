#include "common/methods/pattern/coarse_picture.h"

#include "common/image/pointwise.h"
#include "common/kernels/gaussian.h"
#include "common/methods/pattern/evidence.h"
#include "common/methods/pattern/windows.h"

namespace strata {
namespace {

// Each is applied to the one before.
constexpr std::array kMeanBlurCells{1.5F, 3.7F, 10.0F};
constexpr float kSteepnessBlurPixels = 1.5F;
// About a third of an 8-bit code over two pixels. Gentler slopes are rounding.
constexpr float kLeastWaveSlope = 0.002F;
// In a wider tile, a wave that bends has no peak.
constexpr int kWaveTilePixels = 256;

Image relative_slopes(const Plane& plane, const Context& context) {
  const int width = plane.width(), height = plane.height();
  Image slopes(width, height, 2);
  context.for_rows(width, height, [&](int y) {
    const float *above = plane.row(std::max(y - 1, 0)), *row = plane.row(y),
                *below = plane.row(std::min(y + 1, height - 1));
    std::transform(below, below + width, above, slopes[1].row(y), std::minus());
    float* across = slopes[0].row(y);
    std::transform(row + 2, row + width, row, across + 1, std::minus());
    across[0] = row[1] - row[0];
    across[width - 1] = row[width - 1] - row[width - 2];
  });
  const Plane squares = gaussian_blur(
      transform(
          context, [](float a, float b) { return a * a + b * b; }, slopes[0], slopes[1]),
      kSteepnessBlurPixels, context);
  for (Plane& slope : slopes) {
    transform_into(
        slope, context,
        [](float own, float square) {
          return own / std::sqrt(square + kLeastWaveSlope * kLeastWaveSlope);
        },
        slope, squares);
  }
  return slopes;
}

}  // namespace

CoarsePicture::CoarsePicture(const Image& reduced, const Context& context)
    : logs(0, 0, 3), evidence(0, 0, 2) {
  const Context quiet = context.quiet();
  for (int c = 0; c < 3; ++c) {
    logs[c] = transform(
        quiet, [](float value) { return std::log(std::clamp(value, 0.0F, 1.0F) + kPedestal); },
        reduced[c % reduced.channels()]);
  }
  turn_to_opponent(logs, quiet);
  means[0] = gaussian_blur(block_means(logs), kMeanBlurCells[0], quiet);
  for (size_t i = 1; i < means.size(); ++i)
    means[i] = gaussian_blur(means[i - 1], kMeanBlurCells[i], quiet);
  slopes = relative_slopes(logs[0], quiet);
  for (int way = 0; way < 2; ++way) {
    const Image one(slopes[way].copy());
    evidence[way] = std::move(notch_evidence(ImagePicture(one), one.bounds(), context.step(way, 2),
                                             {}, kWaveTilePixels)[0]);
  }
}

}  // namespace strata
