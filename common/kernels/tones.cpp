#include "common/kernels/tones.h"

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

float weight_of(int channel, int channels) {
  return channels == 1 ? 1 : std::array{0.2126F, 0.7152F, 0.0722F}[channel];
}

void add_light(LightMeter::Rows rows, float weight, int length, float* __restrict gained,
               float* __restrict linear, float* __restrict light) {
  for (int i = 0; i < length; ++i) {
    const float own = rough_light(rows.after[i]),
                part = rough_slope(rows.structure[i]) * (rows.after[i] - rows.before[i]);
    gained[i] += weight * (own - rough_light(rows.before[i]) - part);
    linear[i] += weight * part;
    light[i] += weight * (own + kLeastLight);
  }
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
  linear_sums_ = image_like(sums_);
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

bool LightMeter::wants(int y) const {
  // By the golden ratio, so that no regular texture is always caught in one phase.
  const int top = area_.y + ((y - area_.y) >> octaves_ << octaves_);
  const uint32_t turn = 2654435769U * static_cast<uint32_t>(top >> octaves_);
  return y == std::min(area_.bottom() - 1, top + static_cast<int>(turn >> 16 << octaves_ >> 16));
}

void LightMeter::add(int x, int y, int length, std::span<const Rows> channels) {
  const int side = 1 << octaves_, row = (y - area_.y) >> octaves_;
  Plane sums(length, 3, 0);
  for (int c = 0; c < structure_.channels(); ++c) {
    const float weight = weight_of(c, structure_.channels());
    wide_loops(
        [&] { add_light(channels[c], weight, length, sums.row(0), sums.row(1), sums.row(2)); });
  }
  for (int i = 0, column = (x - area_.x) >> octaves_; i < length; i += side, ++column) {
    const int end = std::min(length, i + side);
    // A little leaks across each outline. By light, a bright surface would outweigh all of a dark
    // one; by area, a dark one would dim a bright one. So places count by something in between.
    float usual = kLeastLight;
    for (int c = 0; c < structure_.channels(); ++c) {
      const float tone = structure_[c].at(column, row) = channels[c].structure[(i + end) / 2];
      usual += weight_of(c, structure_.channels()) * rough_light(std::abs(tone));
    }
    const float lightness = std::cbrt(usual);
    const auto sum = [&](int kind) {
      return std::accumulate(&sums.at(i, kind), sums.row(kind) + end, 0.0F) / lightness;
    };
    sums_[0].at(column, row) = sum(0);
    linear_sums_[0].at(column, row) = sum(1);
    sums_[1].at(column, row) = linear_sums_[1].at(column, row) = sum(2);
  }
}

Reduced LightMeter::exposure(const Context& context) {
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
  context.for_each(2, [&](int linear, int /*worker*/) {
    Image& sums = linear == 1 ? linear_sums_ : sums_;
    for (const float share : {0.6F, 0.3F}) {
      smooth_rows(sums, ties[0], (linear == 1 ? kLinearFirmness : 1) * share);
      smooth_columns(sums, ties[1], (linear == 1 ? kLinearFirmness : 1) * share);
    }
  });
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
