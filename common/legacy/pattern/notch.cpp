#include "common/legacy/pattern/notch.h"

#include <algorithm>
#include <numeric>
#include <optional>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/kernels/window.h"
#include "common/methods/pattern/windows.h"

namespace strata::legacy {
namespace {

constexpr float kNotchBlurBins = 1.2F;
// From this share of the pattern's own frequency on, any peak of this prominence is a harmonic or
// an alias. Below, a peak is more likely a thing in the photo, unless it lies where two of the
// pattern's beat: that is moiré.
constexpr float kHarmonicsFrom = 0.85F;
constexpr float kHarmonicProminence = 3.5F;
constexpr float kMoireProminence = 5;
constexpr size_t kBeatingPeaks = 8;
constexpr int kBeatReachBins = 2;
constexpr float kAxisBins = 5;
// A screen finer than this has aliases that no two of its peaks foretell, since the scan does not
// resolve all of its inks. So with one, any peak up to the second period is one too.
constexpr float kAliasingPeriodPixels = 4.5F;
constexpr float kLongestAliasPixels = 10;
// A peak's skirt is taken with it, this far and then fading.
constexpr int kSkirtBins = 11;
constexpr float kSkirtBlurBins = 3;
// The share taken rises from none to that of Wiener's filter between these prominences.
constexpr std::array kTakenBetween{1.0F, 2.0F};
// At the picture's border, the pattern is continued outwards so many times. Less leaves a rim of
// it.
constexpr int kBorderRounds = 4;
constexpr int kBorderFallPixels = 24;

// Half would be a little cleaner, and take twice as long.
int overlap_of(int side) { return side * 5 / 16; }

bool finely_screened(const std::vector<Peak>& peaks) {
  return fundamental_of(peaks) * kAliasingPeriodPixels > 1;
}

// An object holds scratch memory for one thread.
class Notch {
 public:
  Notch(const NotchOptions& options, int channels)
      : options_(options),
        side_(options.side),
        window_(flat_sine_window(side_, overlap_of(side_))),
        brightness_(side_, kNotchBlurBins),
        colour_(side_, kNotchBlurBins),
        skirt_blur_(kSkirtBlurBins),
        gains_(side_ / 2 + 1, side_, channels == 1 ? 1 : 2) {
    for (int c = 0; c < channels; ++c) spectra_.emplace_back(side_);
  }

  // `pixels` are `inside` of the tile, which is the rest of it but at the picture's border.
  void estimate(Image& pixels, const Rect& inside, const std::vector<Peak>& peaks);
  // Adds it to the part of `pattern` that `tile` covers.
  void add_to(Image& pattern, const Rect& tile) const;

 private:
  void load(const Plane& plane, const Rect& inside, const std::vector<float>& across,
            const std::vector<float>& down, RealGrid& grid) const;
  void find_gains(const std::vector<Peak>& peaks);
  void mark_moire(const std::vector<Peak>& peaks);
  void filter(int channel);
  float ratio_at(int u, int v) const;

  NotchOptions options_;
  int side_;
  std::vector<float> window_;
  std::vector<RealGrid> spectra_;
  Prominence brightness_, colour_;
  WindowFilter widener_;
  GaussianFilter skirt_blur_;
  Plane near_, padded_, widened_;
  Image gains_;
};

void Notch::load(const Plane& plane, const Rect& inside, const std::vector<float>& across,
                 const std::vector<float>& down, RealGrid& grid) const {
  for (int y = 0; y < inside.height; ++y) {
    const float* from = plane.row(y);
    float* to = grid.values(inside.y + y) + inside.x;
    for (int x = 0, width = inside.width; x < width; ++x) to[x] = from[x] * across[x] * down[y];
  }
}

void Notch::estimate(Image& pixels, const Rect& inside, const std::vector<Peak>& peaks) {
  const bool whole = inside.width == side_ && inside.height == side_;
  const auto part = [this](int start, int length, bool falling) {
    std::vector<float> window(window_.begin() + start, window_.begin() + start + length);
    const std::vector<float> fall = tapered_window(length, std::min(kBorderFallPixels, length / 4));
    for (int i = 0; falling && i < length; ++i) {
      if (2 * i < length ? start > 0 : start + length < side_) window[i] *= fall[i];
    }
    return window;
  };
  const auto clear = [this](RealGrid& grid) {
    for (int y = 0; y < side_; ++y) std::fill_n(grid.values(y), side_, 0.0F);
  };
  for (int c = 0; c < pixels.channels(); ++c) {
    // With its shading, the picture would end in a step.
    Plane& plane = pixels[c];
    if (whole) {
      const float mean = std::reduce(plane.row(side_ / 2), plane.row(side_ / 2) + side_) /
                         static_cast<float>(side_);
      transform_into(
          plane, Context(), [mean](float value) { return value - mean; }, plane);
    } else {
      const float longest = 1 / std::ranges::min(peaks, {}, &Peak::frequency).frequency();
      transform_into(plane, Context(), std::minus(), plane,
                     gaussian_blur(plane, std::max(8.0F, 0.6F * longest), Context()));
      clear(spectra_[c]);
    }
    load(plane, inside, part(inside.x, inside.width, true), part(inside.y, inside.height, true),
         spectra_[c]);
    spectra_[c].forward();
  }
  find_gains(peaks);
  for (int c = 0; c < pixels.channels(); ++c) {
    filter(c);
    for (int round = 1; !whole && round < kBorderRounds; ++round) {
      load(pixels[c], inside, part(inside.x, inside.width, false),
           part(inside.y, inside.height, false), spectra_[c]);
      spectra_[c].forward();
      filter(c);
    }
  }
}

float Notch::ratio_at(int u, int v) const {
  const float bright = Prominence::at(brightness_.ratio(), u, v);
  return gains_.channels() == 1 ? bright : std::max(bright, Prominence::at(colour_.ratio(), u, v));
}

void Notch::mark_moire(const std::vector<Peak>& peaks) {
  const auto mark = [&](float across, float down, float least) {
    for (int j = -kBeatReachBins; j <= kBeatReachBins; ++j) {
      for (int i = -kBeatReachBins; i <= kBeatReachBins; ++i) {
        const int u = static_cast<int>(std::lround(across * side_)) + i,
                  v = static_cast<int>(std::lround(down * side_)) + j;
        const int row = side_ / 2 + (u < 0 ? -v : v);
        if (near_.bounds().contains({std::abs(u), row, 1, 1}) && ratio_at(u, v) > least)
          near_.at(std::abs(u), row) = 1;
      }
    }
  };
  for (const Peak& peak : peaks) mark(peak.u, peak.v, kTakenBetween[1]);
  const size_t count = std::min(kBeatingPeaks, peaks.size());
  for (size_t a = 0; a < count; ++a) {
    for (size_t b = 0; b <= a; ++b) {
      for (const auto& [m, n] :
           {std::pair{1, 1}, {1, -1}, {2, 1}, {2, -1}, {1, 2}, {1, -2}, {2, 2}, {2, -2}}) {
        // Sampling folds a frequency back.
        const auto folded = [](float frequency) { return frequency - std::round(frequency); };
        const float u = folded(m * peaks[a].u + n * peaks[b].u),
                    v = folded(m * peaks[a].v + n * peaks[b].v);
        // Lines of text and ruled boxes have their peaks on the axes.
        if (std::min(std::abs(u), std::abs(v)) * side_ > kAxisBins || !finely_screened(peaks))
          mark(u, v, kMoireProminence);
      }
    }
  }
}

void Notch::find_gains(const std::vector<Peak>& peaks) {
  const std::span<const RealGrid> spectra = spectra_;
  brightness_.measure(spectra.first(1));
  if (gains_.channels() > 1) colour_.measure(spectra.subspan(1));
  const Plane &radius = brightness_.radius(), &bright = brightness_.ratio();
  const Plane& coloured = gains_.channels() > 1 ? colour_.ratio() : bright;
  near_.reshape(radius.width(), side_);
  transform_into(
      near_, Context(),
      [from = side_ * (finely_screened(peaks) ? 1 / kLongestAliasPixels
                                              : kHarmonicsFrom * fundamental_of(peaks))](
          float bins, float a, float b) {
        return (bins > from ? std::max(a, b) : 0) > kHarmonicProminence ? 1.0F : 0.0F;
      },
      radius, bright, coloured);
  mark_moire(peaks);
  pad_spectrum(near_, kSkirtBins / 2 + skirt_blur_.margin(), padded_);
  widener_.max(padded_.view(), kSkirtBins, widened_);
  skirt_blur_.apply(widened_.view(), near_);

  const float per_bin = 1.0F / static_cast<float>(side_);
  for (int c = 0; c < gains_.channels(); ++c) {
    transform_into(
        gains_[c], Context(),
        [per_bin, range = options_.range](float bins, float near, float ratio) {
          return (1 - 1 / std::max(ratio, 1.0F)) *
                 smooth_step(ratio, kTakenBetween[0], kTakenBetween[1]) *
                 std::min(1.0F, 1.5F * near) * within_range(bins * per_bin, range) * per_bin *
                 per_bin;
        },
        radius, near_, c == 0 ? bright : coloured);
  }
}

void Notch::filter(int channel) {
  const Plane& gains = gains_[std::min(channel, 1)];
  RealGrid& spectrum = spectra_[channel];
  for (int y = 0; y < side_; ++y) {
    const float* gain = gains.row((y + side_ / 2) % side_);
    std::complex<float>* bins = spectrum.bins(y);
    for (int u = 0, width = gains.width(); u < width; ++u) bins[u] *= gain[u];
  }
  spectrum.inverse();
}

void Notch::add_to(Image& pattern, const Rect& tile) const {
  add_windowed(spectra_, window_, window_, 1, tile, pattern);
}

}  // namespace

Image notch_pattern(const Image& image, const Rect& area, const Rect& bounds, const Rect& wanted,
                    const PatternMap& map, const NotchOptions& options, const Context& context) {
  const int overlap = overlap_of(options.side), hop = options.side - overlap;
  // The tiles lie evenly about the picture's middle. Past its border, they add up to 1 for a little
  // way.
  const auto spare = [&](int length) {
    return round_up(length + overlap + overlap / 2, hop) + overlap - length;
  };
  const Rect grid{bounds.x - spare(bounds.width) / 2, bounds.y - spare(bounds.height) / 2,
                  bounds.width + spare(bounds.width), bounds.height + spare(bounds.height)};
  Image pattern(wanted.width, wanted.height, image.channels());
  context.quiet().for_rows(wanted.width, wanted.height, [&](int y) {
    for (Plane& plane : pattern) std::fill_n(plane.row(y), wanted.width, 0.0F);
  });
  std::vector<std::optional<Notch>> notches(context.threads());
  std::vector<Image> pixels(context.threads());
  // In each of four rounds no two tiles overlap, so the sums are taken in one order.
  for (int round = 0; round < 4; ++round) {
    std::vector<Rect> tiles;
    for (int y = round / 2 * hop; y + options.side <= grid.height; y += 2 * hop) {
      for (int x = round % 2 * hop; x + options.side <= grid.width; x += 2 * hop) {
        const Rect tile{grid.x + x, grid.y + y, options.side, options.side};
        if (!tile.intersection(wanted).empty()) tiles.push_back(tile);
      }
    }
    context.step(round, 4).for_each(static_cast<int>(tiles.size()), [&](int index, int worker) {
      const Rect tile = tiles[index], inside = tile.intersection(bounds);
      const std::vector<Peak> peaks = map.peaks_in(inside);
      if (peaks.empty()) return;
      std::optional<Notch>& slot = notches[worker];
      Notch& notch = slot ? *slot : slot.emplace(options, image.channels());
      copy_mirrored(image, inside.within(area), pixels[worker]);
      notch.estimate(pixels[worker], inside.within(tile), peaks);
      notch.add_to(pattern, tile.within(wanted));
    });
  }
  return pattern;
}

}  // namespace strata::legacy
