#include "common/methods/pattern/evidence.h"

#include <algorithm>
#include <numbers>
#include <optional>

#include "common/image/pointwise.h"
#include "common/kernels/window.h"
#include "common/methods/pattern/prominence.h"
#include "common/methods/pattern/windows.h"

namespace strata {
namespace {

constexpr int kSmallestEvidenceTilePixels = 64;
// At the picture's border the window falls this quickly, and zeros follow.
constexpr int kBorderTaperPixels = 6;
// Shading is taken away first, or the picture would end in a step.
constexpr float kShadingBlurPixels = 14;

constexpr float kEvidenceBlurBins = 1.2F;
// From the first prominence to the second, a bin becomes a peak. Its skirt is taken with it, so far
// and then fading.
constexpr float kFaintestPeak = 3, kSurePeak = 4;
constexpr int kPeakSkirtBins = 11;
constexpr float kPeakSkirtBlurBins = 3;

// The most of a picture's length that one tile holds. The rest keeps opposite borders apart.
int room_in(int side) { return side * 29 / 32; }

// Neighbouring tiles fade into each other over this width.
int crossfade_in(int side) { return side * 5 / 16; }

// A tile's place along one axis.
struct Strip {
  int start;  // Of the tile, from the picture's border.
  int first;  // Of the tile's pixels, those that count.
  int count;
  std::vector<float> analysis, synthesis;  // The windows. Their products add up to 1.
};

std::vector<Strip> strips_along(int length, int side) {
  const int crossfade = crossfade_in(side);
  const int count = length <= room_in(side) ? 1 : divide_up(length, side - crossfade);
  const auto border = [&](int index) { return static_cast<int>(int64_t{length} * index / count); };
  std::vector<Strip> all;
  for (int i = 0; i < count; ++i) {
    const int from = std::max(0, border(i) - crossfade / 2);
    const int to = std::min(length, border(i + 1) + crossfade / 2);
    const int first = (side - (to - from)) / 2;
    Strip strip{from - first, first, to - from, std::vector<float>(side), std::vector<float>(side)};
    for (int at = from; at < to; ++at) {
      const auto rising = [crossfade](bool inner, int distance) {
        const float share = std::min(1.0F, (distance + 0.5F) / crossfade);
        return inner ? std::sin(std::numbers::pi_v<float> / 2 * share) : 1;
      };
      const float fade = rising(i > 0, at - from) * rising(i + 1 < count, to - 1 - at);
      strip.synthesis[at - strip.start] = fade;
      strip.analysis[at - strip.start] =
          fade * smooth_step(std::min(at, length - 1 - at) + 0.5F, 0, kBorderTaperPixels);
    }
    all.push_back(std::move(strip));
  }
  return all;
}

// An object holds scratch memory for one thread.
class PeakFilter {
 public:
  PeakFilter(int side, int channels)
      : side_(side), brightness_(side, kEvidenceBlurBins), colour_(side, kEvidenceBlurBins) {
    for (int c = 0; c < channels; ++c) spectra_.emplace_back(side);
  }

  // `pixels` are those of the tile that count, in opponent colours. `tile` is its place in `sum`.
  void add_tile(const Image& pixels, const Strip& across, const Strip& down, const Rect& tile,
                Image& sum) {
    for (int c = 0; c < pixels.channels(); ++c) load(pixels[c], across, down, spectra_[c]);
    const std::span<const RealGrid> spectra = spectra_;
    brightness_.measure(spectra.first(1), kFaintestPeak);
    if (pixels.channels() > 1) colour_.measure(spectra.subspan(1), kFaintestPeak);
    const Plane &bright = brightness_.ratio(),
                &coloured = pixels.channels() > 1 ? colour_.ratio() : bright;
    mark_peaks(bright, coloured);
    brightness_.correct(near_);
    if (pixels.channels() > 1) colour_.correct(near_);
    for (int c = 0; c < pixels.channels(); ++c) keep_peaks(c == 0 ? bright : coloured, spectra_[c]);
    add_windowed(spectra_, across.synthesis, down.synthesis, 1, tile, sum);
  }

 private:
  void load(const Plane& plane, const Strip& across, const Strip& down, RealGrid& grid) {
    const Plane quarter = halve(halve(plane, Context()), Context());
    doubler_.enlarge(gaussian_blur(quarter, kShadingBlurPixels / 4, Context()), 2, plane.bounds(),
                     shading_);
    for (int y = 0; y < side_; ++y) std::fill_n(grid.values(y), side_, 0.0F);
    for (int y = 0; y < down.count; ++y) {
      const float *from = plane.row(y), *shading = shading_.row(y);
      const float *window = &across.analysis[across.first], weight = down.analysis[down.first + y];
      float* to = grid.values(down.first + y) + across.first;
      for (int x = 0, width = across.count; x < width; ++x)
        to[x] = (from[x] - shading[x]) * window[x] * weight;
    }
    grid.forward();
  }

  void mark_peaks(const Plane& bright, const Plane& coloured) {
    const Plane& radius = brightness_.radius();
    const float lowest = static_cast<float>(side_) / kLongestEvidencePixels;
    near_.reshape(radius.width(), side_);
    transform_into(
        near_, Context(),
        [lowest](float bins, float a, float b) {
          return smooth_step(std::max(a, b), kFaintestPeak, kSurePeak) *
                 smooth_step(bins, 0.7F * lowest, lowest);
        },
        radius, bright, coloured);
    pad_spectrum(near_, kPeakSkirtBins / 2 + skirt_blur_.margin(), padded_);
    widener_.max(padded_.view(), kPeakSkirtBins, widened_);
    skirt_blur_.apply(widened_.view(), near_);
    // The transforms are unscaled.
    const float scale = 1 / static_cast<float>(side_ * side_);
    transform_into(
        near_, Context(),
        [=](float near, float bins) {
          return scale * std::min(1.0F, 1.5F * near) *
                 smooth_step(bins, 0.5F * lowest, 0.8F * lowest);
        },
        near_, radius);
  }

  // Wiener's share of each bin near a peak.
  void keep_peaks(const Plane& ratio, RealGrid& spectrum) const {
    for (int y = 0; y < side_; ++y) {
      const int row = (y + side_ / 2) % side_;
      const float *near = near_.row(row), *over = ratio.row(row);
      float* parts = spectrum.values(y);
      wide_loops([=, width = near_.width()] {
        for (int u = 0; u < width; ++u) {
          const float gain =
              near[u] * (1 - 1 / std::max(over[u], 1.0F)) * smooth_step(over[u], 1, 2);
          parts[2 * u] *= gain;
          parts[2 * u + 1] *= gain;
        }
      });
    }
    spectrum.inverse();
  }

  int side_;
  std::vector<RealGrid> spectra_;
  Prominence brightness_, colour_;
  WindowFilter widener_;
  Doubler doubler_;
  GaussianFilter skirt_blur_{kPeakSkirtBlurBins};
  Plane shading_, near_, padded_, widened_;
};

}  // namespace

Image notch_evidence(const Picture& picture, const Rect& wanted, const Context& context,
                     const std::function<bool(const Rect&)>& needed, int side) {
  const Rect bounds = picture.bounds();
  while (side > kSmallestEvidenceTilePixels &&
         std::max(bounds.width, bounds.height) <= room_in(side / 2))
    side /= 2;
  const std::vector<Strip> columns = strips_along(bounds.width, side),
                           rows = strips_along(bounds.height, side);
  Image sum(wanted.width, wanted.height, picture.channels());
  context.quiet().for_rows(wanted.width, wanted.height, [&](int y) {
    for (Plane& plane : sum) std::fill_n(plane.row(y), wanted.width, 0.0F);
  });
  std::vector<std::optional<PeakFilter>> filters(context.threads());
  // In each of four rounds no two tiles count the same pixel, so sums are taken in one order.
  for (int round = 0; round < 4; ++round) {
    const int across = divide_up(static_cast<int>(columns.size()) - round % 2, 2);
    const int down = divide_up(static_cast<int>(rows.size()) - round / 2, 2);
    context.step(round, 4).for_each(across * down, [&](int index, int worker) {
      const Strip &column = columns[index % across * 2 + round % 2],
                  &row = rows[index / across * 2 + round / 2];
      const Rect tile{bounds.x + column.start, bounds.y + row.start, side, side};
      const Rect counted{tile.x + column.first, tile.y + row.first, column.count, row.count};
      if (counted.intersection(wanted).empty() || (needed && !needed(counted))) return;
      Image pixels = picture.read(counted, context.serial());
      turn_to_opponent(pixels, Context());
      std::optional<PeakFilter>& slot = filters[worker];
      (slot ? *slot : slot.emplace(side, pixels.channels()))
          .add_tile(pixels, column, row, tile.within(wanted), sum);
    });
  }
  return sum;
}

}  // namespace strata
