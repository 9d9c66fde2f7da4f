#include "common/split/tones.h"

#include <array>
#include <numeric>
#include <vector>

#include "common/image/pointwise.h"
#include "common/kernels/line_smoothing.h"

namespace strata {
namespace {

// Light is measured in squares that are no wider than this share of the texture's size.
constexpr float kSquarePerSize = 1 / 12.0F;
constexpr int kMostMeterOctaves = 5;
// It is averaged over about the size, and far less across a step of the structure that is as high
// as this. Otherwise a surface's correction would glow onto its neighbour.
constexpr float kPartingStep = 0.012F;
// The linear part is averaged over twice that.
constexpr float kLinearFirmness = 4;
constexpr float kLeastLight = 0.0005F;
constexpr float kCurvePower = 2.4F, kMostLightRatio = 4;

// sRGB's curve to 0.002, and its slope.
constexpr std::array kCurve{0.0125F, 0.6822F, 0.3053F};
float rough_light(float v) {
  return v * (kCurve[0] + std::abs(v) * (kCurve[1] + std::abs(v) * kCurve[2]));
}
float rough_slope(float v) {
  return kCurve[0] + std::abs(v) * (2 * kCurve[1] + 3 * std::abs(v) * kCurve[2]);
}

}  // namespace

LightMeter::LightMeter(const Rect& area, float texture_size, int channels) : area_(area) {
  while (octaves_ < kMostMeterOctaves &&
         static_cast<float>(2 << octaves_) <= kSquarePerSize * texture_size)
    ++octaves_;
  size_ = texture_size / static_cast<float>(1 << octaves_);
  const Rect small = area.within(area).reduced(octaves_);
  sums_.reshape(small.width, small.height, 2);
  structure_.reshape(small.width, small.height, channels);
  for (Plane& plane : sums_) plane.fill(0);
  linear_sums_ = sums_.copy();
}

void LightMeter::for_parts(int widest, const Context& context,
                           const std::function<void(const Rect&, int)>& task) const {
  constexpr int kRows = 1 << kMostMeterOctaves;
  const int columns = divide_up(area_.width, widest);
  context.for_each(columns * divide_up(area_.height, kRows), [&](int index, int worker) {
    task(Rect{area_.x + index % columns * widest, area_.y + index / columns * kRows, widest, kRows}
             .intersection(area_),
         worker);
  });
}

void LightMeter::add(int x, int y, int length, int channel, const Rows& rows) {
  constexpr int kBatch = 8 << kMostMeterOctaves;
  const float weight =
      structure_.channels() == 1 ? 1 : std::array{0.2126F, 0.7152F, 0.0722F}[channel];
  const int row = (y - area_.y) >> octaves_, side = 1 << octaves_;
  std::array<float, kBatch> gained, linear, light;
  for (int first = 0; first < length; first += kBatch) {
    const int count = std::min(kBatch, length - first);
    for (int i = 0, at = first; i < count; ++i, ++at) {
      const float before = rows.picture[at];
      const float after = changed_within_room(before + rows.calming[at], rows.beyond[at]);
      light[i] = rough_light(after);
      linear[i] = rough_slope(rows.structure[at]) * (after - before);
      gained[i] = light[i] - rough_light(before) - linear[i];
    }
    for (int i = 0; i < count; i += side) {
      const int column = (x - area_.x + first + i) >> octaves_, end = std::min(count, i + side);
      sums_[0].at(column, row) += weight * std::accumulate(&gained[i], gained.data() + end, 0.0F);
      linear_sums_[0].at(column, row) +=
          weight * std::accumulate(&linear[i], linear.data() + end, 0.0F);
      sums_[1].at(column, row) +=
          weight * (std::accumulate(&light[i], light.data() + end, 0.0F) + kLeastLight * (end - i));
      if ((y - area_.y) % side <= side / 2)
        structure_[channel].at(column, row) = rows.structure[first + (i + end) / 2];
    }
  }
}

Reduced LightMeter::exposure() {
  const Context context;
  Image ties(sums_.width(), sums_.height(), 2);
  for (int way = 0; way < 2; ++way) {
    ties[way].fill(0);
    for (const Plane& plane : structure_) {
      transform_into(
          ties[way], context,
          [](float most, float a, float b) { return std::max(most, std::abs(a - b)); }, ties[way],
          plane, crop(plane, plane.bounds().moved(1 - way, way)));
    }
    transform_into(
        ties[way], context,
        [firmest = size_ * size_](float step) {
          const float steep = step * step / (kPartingStep * kPartingStep);
          return firmest / (1 + steep * steep) + 0.1F;
        },
        ties[way]);
  }
  linear_sums_[1] = sums_[1].copy();
  for (const float share : {0.6F, 0.3F}) {
    smooth_rows(linear_sums_, ties[0], kLinearFirmness * share);
    smooth_columns(linear_sums_, ties[1], kLinearFirmness * share);
    smooth_rows(sums_, ties[0], share);
    smooth_columns(sums_, ties[1], share);
  }
  return {Image(transform(
              context,
              [](float gained, float light, float linear, float wide_light) {
                const float ratio = 1 - gained / std::max(light, kLeastLight) -
                                    linear / std::max(wide_light, kLeastLight);
                return std::pow(std::clamp(ratio, 1 / kMostLightRatio, kMostLightRatio),
                                1 / kCurvePower);
              },
              sums_[0], sums_[1], linear_sums_[0], linear_sums_[1])),
          octaves_};
}

}  // namespace strata
