#include "common/legacy/pattern/share_out.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <optional>
#include <utility>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"
#include "common/legacy/pattern/notch.h"

namespace strata::legacy {
namespace {

// Fewer, and the harmonics run together; more, and the pattern no longer follows the tone.
constexpr float kPeriodsInWindow = 14;
constexpr std::array kWindowSides{32, 48, 64, 96, 128, 192, 256, 384};
constexpr float kPhotoBlurBins = 0.8F;
// Below these many cycles a window cannot tell a pattern from shading, and the first estimate
// stands. It is moiré, and so has at most this share of the power of the rest of the pattern.
constexpr std::array kResolvedBins{2.0F, 4.0F};
constexpr float kMostMoire = 0.3F;

// No pattern is perfectly regular, and a deep one, such as a screen, is less so. Depth is its root
// mean square. For each unit of it, this share of its power lies in a skirt around its peaks, and
// this share is spread over all frequencies from about its own on.
constexpr float kMostDepth = 0.5F;
constexpr float kShareBlurBins = 1.3F;
constexpr float kSkirtPerDepth = 1.4F;
constexpr float kRoughnessPerDepth = 1.5F;
constexpr std::array kRoughFrom{0.3F, 0.9F};
// A window with a fainter pattern than this has only the ringing of one nearby, and is left alone.
constexpr float kFaintestDepth = 0.3F / 255;
// The first estimate holds a little of the photo.
constexpr float kPatternTrust = 0.8F;

// Between these ratios of its power to the photo's at those frequencies, the pattern comes to be
// all that a window shows there.
constexpr std::array kPresentBetween{0.3F, 2.0F};
// Then, under a pattern between these depths, what is left is the grit of the dots. It counts as
// noise at every frequency, so many times over.
constexpr std::array kGrittyDepths{0.05F, 0.15F};
constexpr float kGritWeight = 2;

// A picture in black and white has no detail finer than its dots, which are all smoothed away
// between these shares of their frequency, or of this one if that is lower.
constexpr std::array kDotsGoBetween{0.3F, 0.8F};
constexpr float kFinestDotsFrequency = 0.24F;
// Dots have as much power at the highest frequencies as at middle ones, and lettering has a tenth.
constexpr float kHighestFrequenciesFrom = 0.3F;
constexpr std::array kDottyBetween{0.1F, 0.25F};

// An object holds scratch memory for one thread.
class Sharer {
 public:
  Sharer(const ShareOptions& options, int channels);

  // Takes the window's share of the pattern from `out`, which is `region` of the picture.
  void clean_window(const FirstEstimate& first, const Rect& window, float fundamental,
                    const Rect& region, Image& out);

 private:
  float load(const View& view, bool without_mean, RealGrid& grid);
  View photo_in(const FirstEstimate& first, const Rect& window, int channel);
  void find_power(std::span<const RealGrid> spectra, Plane& power) const;
  void blur(GaussianFilter& filter, const Plane& power, Plane& out);
  float sum_of(const Plane& power, const Plane& weights) const;
  float dottiness() const;
  void share(int begin, int end, float depth);
  void weigh_for(float fundamental);

  ShareOptions options_;
  int side_;
  std::vector<float> window_;
  std::vector<RealGrid> photo_, pattern_;
  GaussianFilter photo_blur_{kPhotoBlurBins}, skirt_blur_{kShareBlurBins};
  // Weights for each bin. Those of the second line depend on the pattern's frequency.
  Plane frequency_, resolved_, unresolved_, highest_, middle_;
  Plane rough_, dots_;
  float fundamental_ = 0;
  float rough_bins_ = 0;
  Plane pixels_, padded_, photo_power_, pattern_power_, skirt_power_;
};

Sharer::Sharer(const ShareOptions& options, int channels)
    : options_(options),
      side_(options.side),
      window_(sine_window(side_)),
      frequency_(side_ / 2 + 1, side_) {
  for (int c = 0; c < channels; ++c) {
    photo_.emplace_back(side_);
    pattern_.emplace_back(side_);
  }
  for (int y = 0; y < side_; ++y) {
    for (int u = 0; u < frequency_.width(); ++u)
      frequency_.at(u, y) = std::hypot(u, Grid::frequency(y, side_) * side_) / side_;
  }
  resolved_ = transform(
      Context(),
      [&](float frequency) {
        return smooth_step(frequency * side_, kResolvedBins[0], kResolvedBins[1]) *
               within_range(frequency, options.range);
      },
      frequency_);
  unresolved_ = transform(
      Context(), [](float resolved) { return 1 - resolved; }, resolved_);
  // Each adds up to 1.
  const auto band = [this](float low, float high) {
    Plane weights = transform(
        Context(),
        [=](float frequency) { return frequency > low && frequency <= high ? 1.0F : 0.0F; },
        frequency_);
    transform_into(
        weights, Context(), [count = sum_of(weights, weights)](float one) { return one / count; },
        weights);
    return weights;
  };
  highest_ = band(kHighestFrequenciesFrom, 1);
  middle_ = band(kHighestFrequenciesFrom / 3, kHighestFrequenciesFrom * 2 / 3);
}

void Sharer::weigh_for(float fundamental) {
  if (std::exchange(fundamental_, fundamental) == fundamental) return;
  const auto rising = [this](float unit, const std::array<float, 2>& between) {
    return transform(
        Context(),
        [&](float frequency) { return smooth_step(frequency / unit, between[0], between[1]); },
        frequency_);
  };
  rough_ = rising(fundamental, kRoughFrom);
  rough_bins_ = sum_of(rough_, rough_);
  dots_ = rising(std::min(fundamental, kFinestDotsFrequency), kDotsGoBetween);
}

float Sharer::sum_of(const Plane& power, const Plane& weights) const {
  std::array<float, kWindowSides.back() / 2 + 1> sums;
  const int width = power.width();
  std::fill_n(sums.begin(), width, 0.0F);
  for (int y = 0; y < side_; ++y) {
    const float *a = power.row(y), *b = weights.row(y);
    for (int u = 0; u < width; ++u) sums[u] += a[u] * b[u];
  }
  return std::reduce(sums.begin(), sums.begin() + width, 1e-20F);
}

// The scan less the pattern, mirrored at the picture's border.
View Sharer::photo_in(const FirstEstimate& first, const Rect& window, int channel) {
  const Rect inside = window.intersection(first.scan_area);
  const View scan = first.scan[channel].view().part(inside.within(first.scan_area));
  const View pattern = first.pattern[channel].view().part(inside.within(first.pattern_area));
  pixels_.reshape(inside.width, inside.height);
  for (int y = 0; y < inside.height; ++y)
    std::transform(scan.row(y), scan.row(y) + inside.width, pattern.row(y), pixels_.row(y),
                   std::minus());
  if (inside == window) return pixels_.view();
  copy_mirrored(pixels_, window.within(inside), padded_);
  return padded_.view();
}

// Returns the windowed values' mean square.
float Sharer::load(const View& view, bool without_mean, RealGrid& grid) {
  const float mean =
      without_mean ? std::reduce(view.row(side_ / 2), view.row(side_ / 2) + side_) / side_ : 0;
  std::array<float, kWindowSides.back()> squares;
  const int side = side_;
  std::fill_n(squares.begin(), side, 0.0F);
  for (int y = 0; y < side; ++y) {
    const float *from = view.row(y), *across = window_.data();
    const float down = window_[y];
    float* to = grid.values(y);
    for (int x = 0; x < side; ++x) {
      const float value = (from[x] - mean) * across[x] * down;
      to[x] = value;
      squares[x] += value * value;
    }
  }
  return 4 * std::reduce(squares.begin(), squares.begin() + side) / static_cast<float>(side * side);
}

void Sharer::find_power(std::span<const RealGrid> spectra, Plane& power) const {
  const int width = frequency_.width();
  power.reshape(width, side_);
  power.fill(0);
  for (const RealGrid& spectrum : spectra) {
    for (int y = 0; y < side_; ++y) {
      const float* parts = spectrum.values(y);
      float* sum = power.row(y);
      for (int u = 0; u < width; ++u)
        sum[u] += parts[2 * u] * parts[2 * u] + parts[2 * u + 1] * parts[2 * u + 1];
    }
  }
}

void Sharer::blur(GaussianFilter& filter, const Plane& power, Plane& out) {
  pad_spectrum(power, filter.margin(), padded_);
  filter.apply(padded_.view(), out);
}

float Sharer::dottiness() const {
  const auto mean_in = [this](const Plane& band) {
    return sum_of(photo_power_, band) + sum_of(pattern_power_, band);
  };
  return smooth_step(mean_in(highest_) / mean_in(middle_), kDottyBetween[0], kDottyBetween[1]);
}

// For the channels from `begin` to `end`, which have the same gains.
void Sharer::share(int begin, int end, float depth) {
  find_power(std::span(photo_).subspan(begin, end - begin), photo_power_);
  blur(photo_blur_, photo_power_, photo_power_);
  find_power(std::span(pattern_).subspan(begin, end - begin), pattern_power_);
  blur(skirt_blur_, pattern_power_, skirt_power_);
  const int width = frequency_.width();
  const float total = sum_of(pattern_power_, resolved_), beyond = sum_of(photo_power_, rough_);
  const float slow =
      std::min(1.0F, std::sqrt(kMostMoire * total / sum_of(pattern_power_, unresolved_)));
  const float presence = smooth_step(total / beyond, kPresentBetween[0], kPresentBetween[1]);
  const float dotty = options_.black_and_white ? std::max(presence, dottiness()) : 0;

  // A sixteenth at strength 0, and sixteen times at 1.
  const float eagerness = std::exp2(8 * (options_.strength - 0.5F));
  const float rough =
      eagerness * kRoughnessPerDepth * depth * total / static_cast<float>(width * side_);
  const float skirt = eagerness * kSkirtPerDepth * depth;
  const float grit = std::sqrt(eagerness) * kGritWeight * presence *
                     smooth_step(depth, kGrittyDepths[0], kGrittyDepths[1]) * beyond / rough_bins_;
  transform_into(
      pattern_power_, Context(),
      [=](float own, float near, float roughness, float photo) {
        const float pattern = kPatternTrust * own + skirt * near + rough * roughness;
        return photo * photo / ((photo + grit + 1e-15F) * (photo + pattern + 1e-15F));
      },
      pattern_power_, skirt_power_, rough_, photo_power_);
  transform_into(
      pattern_power_, Context(),
      [=](float kept, float dots, float resolved) {
        return resolved * (1 - kept * (1 - dotty * dots));
      },
      pattern_power_, dots_, resolved_);
  const float scale = 1 / static_cast<float>(side_ * side_);
  for (int c = begin; c < end; ++c) {
    for (int y = 0; y < side_; ++y) {
      const float *gain = pattern_power_.row(y), *resolved = resolved_.row(y);
      const std::complex<float>* photo = photo_[c].bins(y);
      std::complex<float>* pattern = pattern_[c].bins(y);
      for (int u = 0; u < width; ++u)
        pattern[u] = (scale * (gain[u] + slow * (1 - resolved[u]))) * pattern[u] +
                     (scale * gain[u]) * photo[u];
    }
    pattern_[c].inverse();
  }
}

void Sharer::clean_window(const FirstEstimate& first, const Rect& window, float fundamental,
                          const Rect& region, Image& out) {
  const int channels = out.channels();
  float energy = 0;
  for (int c = 0; c < channels; ++c)
    energy +=
        load(first.pattern[c].view().part(window.within(first.pattern_area)), false, pattern_[c]);
  if (energy < kFaintestDepth * kFaintestDepth) return;
  for (int c = 0; c < channels; ++c) {
    load(photo_in(first, window, c), true, photo_[c]);
    photo_[c].forward();
    pattern_[c].forward();
  }
  weigh_for(fundamental);
  const float depth = std::min(kMostDepth, std::sqrt(energy));
  share(0, 1, depth);
  if (channels > 1) share(1, channels, depth);

  add_windowed(pattern_, window_, window_, -1, window.within(region), out);
}

}  // namespace

int share_window_for(float period) {
  return std::ranges::min(kWindowSides, {}, [=](int side) {
    return std::abs(std::log(side / (kPeriodsInWindow * period)));
  });
}

Image share_out(const FirstEstimate& first, const Rect& bounds, const Rect& region,
                const PatternMap& map, const ShareOptions& options, const Context& context) {
  // The pattern's own frequency is looked up for squares of this side.
  constexpr int kLookUpPixels = 256;
  const int hop = options.side / 2;
  const Rect own = region.within(bounds);
  const int left = own.x / hop - 1, top = own.y / hop - 1;
  const int right = divide_up(own.right(), hop), bottom = divide_up(own.bottom(), hop);
  Image out = crop(first.scan, region.within(first.scan_area), context.quiet());
  std::vector<std::optional<Sharer>> sharers(context.threads());
  // Rows of windows that overlap take turns, so the sums are taken in one order.
  for (int turn = 0; turn < 2; ++turn) {
    const int start = top + ((top ^ turn) & 1);
    context.step(turn, 2).for_each(divide_up(bottom - start, 2), [&](int index, int worker) {
      std::optional<Sharer>& slot = sharers[worker];
      Sharer& sharer = slot ? *slot : slot.emplace(options, out.channels());
      const int y = (start + 2 * index) * hop;
      Rect square;
      float fundamental = 0;
      for (int x = left * hop; x < right * hop; x += hop) {
        const Rect here{bounds.x + (x + hop) / kLookUpPixels * kLookUpPixels,
                        bounds.y + (y + hop) / kLookUpPixels * kLookUpPixels, kLookUpPixels,
                        kLookUpPixels};
        if (std::exchange(square, here) != here) {
          const std::vector<Peak> peaks = map.peaks_in(here.grown(kLookUpPixels / 2));
          fundamental = fundamental_of(peaks.empty() ? map.strongest() : peaks);
        }
        sharer.clean_window(first, {bounds.x + x, bounds.y + y, options.side, options.side},
                            fundamental, region, out);
      }
    });
  }
  return out;
}

}  // namespace strata::legacy
