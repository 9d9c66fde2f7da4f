#include "common/methods/pattern/fringes.h"

#include <numbers>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/kernels/octave.h"
#include "common/methods/pattern/levelling.h"

namespace strata {
namespace {

constexpr int kWaveGrowthCells = 3;

// That of a sine whose slopes are as steep for its size, in the image's pixels.
float typical_period(const Image& waves) {
  double squares = 0, slopes = 1e-12;
  for (const Plane& plane : waves) {
    for (int y = 1; y < plane.height(); ++y) {
      const float *above = plane.row(y - 1), *row = plane.row(y);
      for (int x = 1; x < plane.width(); ++x) {
        const float across = row[x] - row[x - 1], down = row[x] - above[x];
        squares += row[x] * row[x];
        slopes += across * across + down * down;
      }
    }
  }
  return static_cast<float>(std::numbers::pi /
                            std::asin(std::min(1.0, std::sqrt(slopes / (squares + 1e-12)) / 2)));
}

}  // namespace

std::optional<Fringes> Fringes::find(const Picture& picture, const Rect& area,
                                     const CoarsePicture& coarse, const Image& logits,
                                     const PeriodRange& range, const Context& context) {
  const Context quiet = context.quiet();
  Plane cells = sure_cells(logits, kMoire), banded = sure_cells(logits, kBands);
  const bool moire = !cells.empty();
  if (!moire) std::swap(cells, banded);
  if (cells.empty()) return {};
  if (!banded.empty())
    transform_into(
        cells, quiet, [](float a, float b) { return std::max(a, b); }, cells, banded);
  cells = grown_and_faded(cells, kWaveGrowthCells);

  Image gains = waves_in(coarse, picture.channels(), context);
  const Plane shares = enlarge(cells, 2, gains.bounds(), quiet, Kernel::kLinear);
  for (Plane& plane : gains) {
    transform_into(
        plane, quiet, [](float wave, float share) { return share * std::expm1(-wave); }, plane,
        shares);
  }
  const float period = typical_period(gains) * (1 << CoarsePicture::kOctaves);
  // Moiré has all periods at once, so only a range that was narrowed spares it.
  const bool spared = moire && range.longest >= PeriodRange().longest
                          ? period < range.shortest
                          : within_range(1 / period, range) < 0.5F;
  if (spared) return {};
  return Fringes{area, CellMap(std::move(cells), kJudgedCellPixels, area, picture.bounds()),
                 std::move(gains), moire, period};
}

Image Levelled::read(const Rect& rect, const Context& context) const {
  Image image = picture_.read(rect, context);
  if (fringes_ == nullptr) return image;
  const auto level = [&](const Rect& area) {
    const Rect part = area.intersection(rect);
    if (part.empty()) return;
    for_tiles(part, 256, context.quiet(), [&](const Rect& tile, int /*worker*/) {
      Plane gains;
      for (int c = 0; c < image.channels(); ++c) {
        Doubler().enlarge(fringes_->gains[c], CoarsePicture::kOctaves, tile.within(area), gains);
        for (int y = 0; y < tile.height; ++y) {
          float* row = &image[c].at(tile.x - rect.x, tile.y - rect.y + y);
          std::transform(row, row + tile.width, gains.row(y), row, [](float value, float gain) {
            const float known = std::min(1.0F, std::max(0.0F, value));
            return value +
                   std::min(1 - known, std::max(-known, gain * (known + CoarsePicture::kPedestal)));
          });
        }
      }
    });
  };
  const Rect own = rect.within(found_in_);
  const int width = found_in_.width, height = found_in_.height;
  for (int y = -round_up(std::max(0, -own.y), height); y < own.bottom(); y += height) {
    for (int x = -round_up(std::max(0, -own.x), width); x < own.right(); x += width)
      level(fringes_->area.moved(x, y));
  }
  return image;
}

}  // namespace strata
