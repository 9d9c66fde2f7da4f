#include "common/methods/spectral/spectrum.h"

#include <algorithm>
#include <array>
#include <utility>

#include "common/image/sampling.h"

namespace strata {
namespace {

// Each stretch of the spectrum comes from a smaller copy, in which every component is `earlier`
// steps earlier and so is cheap to reach.
struct Stretch {
  int reduction;
  int earlier;
  int samples;
};
constexpr std::array<Stretch, 3> kStretches{{{1, 0, 12}, {4, 6, 4}, {17, 13, 1}}};
constexpr int kStepsPerStretch = 23;
constexpr int kSampleSide = 128;
// Where texture usually ends, for a spectrum that does not say.
constexpr double kUsualEnd = 0.6;

Spectrum measure(const Picture& picture, const std::vector<Rect>& places, int reduction, int last,
                 const FlowOptions& options, const Context& context) {
  // A small sample averages less of the solver's error away, and can afford less of it.
  const auto pixels =
      static_cast<double>(places[0].area() * std::ssize(places)) / (reduction * reduction);
  const float tolerance = std::clamp(kNormalTolerance * static_cast<float>(std::sqrt(pixels / 2e5)),
                                     kFineTolerance, kNormalTolerance);
  std::vector<Spectrum> sums(places.size(), Spectrum(last + 1));
  for_samples(
      picture, places, reduction, context, [&](int place, Sample sample, const Context& inner) {
        LowPasses source(std::move(sample.image),
                         {tolerance, options.brightness_only, options.pacing}, false, inner);
        Components components;
        source.for_each(last, inner, [&](int index, std::span<const View> low_pass) {
          const Plane& magnitude = components.next(low_pass, inner.quiet());
          double sum = 0;
          for (int y = 0; y < magnitude.height(); ++y) {
            for (int x = 0; x < magnitude.width(); ++x)
              sum += sample.weights.at(x, y) * (index == 0 ? 1 : magnitude.at(x, y));
          }
          sums[place][index] = sum;
        });
      });
  // The first entry has the sum of the weights.
  Spectrum spectrum(last + 1);
  for (const Spectrum& one : sums)
    std::ranges::transform(spectrum, one, spectrum.begin(), std::plus());
  const double weight = std::exchange(spectrum[0], 0);
  for (double& value : spectrum) value /= weight;
  return spectrum;
}

// The sum of the components up to a fractional low-pass index.
double mass_until(const Spectrum& spectrum, double cut) {
  double mass = 0;
  for (size_t i = 1; i < spectrum.size(); ++i)
    mass += spectrum[i] * std::clamp(cut - (i - 1.0), 0.0, 1.0);
  return mass;
}

}  // namespace

Spectrum measure_spectrum(const Picture& picture, const FlowOptions& options,
                          const Context& context) {
  Spectrum spectrum;
  for (const Stretch& stretch : kStretches) {
    const Spectrum part = measure(
        picture, sample_places(picture, kSampleSide, stretch.samples, stretch.reduction),
        stretch.reduction, kStepsPerStretch, options, spectrum.empty() ? context : context.quiet());
    // A step at the joint would look like a valley, so one stretch fades into the next.
    constexpr int kFade = 4;
    const int known = static_cast<int>(spectrum.size());
    for (int i = std::max(0, known - kFade); i < known; ++i) {
      spectrum[i] = std::lerp(part[i - stretch.earlier], spectrum[i], (known - i) / (kFade + 1.0));
    }
    spectrum.insert(spectrum.end(), part.begin() + (known - stretch.earlier), part.end());
  }
  return spectrum;
}

std::vector<double> spectrum_valleys(const Spectrum& spectrum, int most) {
  const int last = static_cast<int>(spectrum.size()) - 1;
  // The first component holds everything before it too, so it would always look like a peak.
  Spectrum smooth(last + 1);
  for (int i = 2; i <= last; ++i) {
    smooth[i] =
        (spectrum[std::max(i - 1, 2)] + 2 * spectrum[i] + spectrum[std::min(i + 1, last)]) / 4 +
        1e-12;
  }
  const double significant = std::max(1e-5, 0.02 * std::ranges::max(smooth));
  std::vector<std::pair<double, double>> found;  // How plain each is, and its time.
  double peak = 0;
  int i = 2;
  while (i < last && smooth[i + 1] < smooth[i]) ++i;
  for (; i < last; ++i) {
    peak = std::max(peak, smooth[i]);
    const double drop = peak / smooth[i];
    const double rise = *std::max_element(smooth.begin() + i, smooth.end()) / smooth[i];
    const double plainness = drop * std::min(rise, drop);
    const bool levels_out = smooth[i + 1] > 0.95 * smooth[i] || drop > 20;
    // Late cuts are slow, and mostly part one object from another, so they must be very plain.
    if (peak < significant || !levels_out || plainness < (component_time(i) < 1.5 ? 1.25 : 8))
      continue;
    found.emplace_back(plainness, component_time(i));
    while (i + 1 < last && smooth[i + 1] < smooth[i]) ++i;
    peak = 0;
  }
  std::ranges::sort(found, std::greater());
  std::vector<double> valleys;
  for (int n = 0; n < std::min<int>(most, std::ssize(found)); ++n)
    valleys.push_back(found[n].second);
  std::ranges::sort(valleys);
  return valleys;
}

std::vector<double> automatic_cuts(const Spectrum& spectrum, int count) {
  std::vector<double> cuts = spectrum_valleys(spectrum, count);
  if (std::ssize(cuts) < count && (cuts.empty() || cuts.back() < kUsualEnd / 3))
    cuts.push_back(kUsualEnd);

  while (std::ssize(cuts) < count) {
    // A band's width counts too, so that cuts stay apart, and a flat picture gets even ones.
    const auto fill = [&](double index) { return mass_until(spectrum, index) + 2e-5 * index; };
    const auto start_of = [&](size_t band) {
      return band == 0 ? 0 : low_pass_index(cuts[band - 1]);
    };
    const auto fullness = [&](size_t band) {
      const double end = low_pass_index(cuts[band]);
      return (fill(end) - fill(start_of(band))) * (end - start_of(band));
    };
    size_t fullest = 0;
    for (size_t band = 1; band < cuts.size(); ++band)
      fullest = fullness(band) > fullness(fullest) ? band : fullest;
    const double half = (fill(start_of(fullest)) + fill(low_pass_index(cuts[fullest]))) / 2;
    double middle = start_of(fullest);
    const double width = low_pass_index(cuts[fullest]) - middle;
    middle += width / 5;
    for (int i = 0; i < 30 && fill(middle) < half; ++i) middle += width / 50;
    cuts.insert(cuts.begin() + static_cast<ptrdiff_t>(fullest), component_time(middle + 0.5));
  }
  return cuts;
}

double band_amplitude(const Spectrum& spectrum, double from, double to) {
  return mass_until(spectrum, low_pass_index(to)) - mass_until(spectrum, low_pass_index(from));
}

}  // namespace strata
