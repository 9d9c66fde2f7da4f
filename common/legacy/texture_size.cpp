#include "common/legacy/texture_size.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/sampling.h"
#include "common/kernels/gaussian.h"

namespace strata::legacy {
namespace {

// Band b, a difference of Gaussians, answers most to a period of kFirstPeriod · 2^(b/2).
constexpr int kBands = 12;
constexpr float kFirstPeriod = 3;
constexpr int kFirstCoarseBand = 5;
constexpr int kCellsAlong = 8;
constexpr int kSmallestCell = 96;
constexpr std::array kSampleSides{96, 192, 448};
constexpr float kUsualSize = 6;
// A band that is fainter than this is not texture.
constexpr float kFaint = 0.0015F;

struct Bands {
  std::array<float, kBands> own;
  // The next coarser band, over the same square. Over a larger one it could be lower by chance.
  std::array<float, kBands> next;
};

float period_of(float band) { return kFirstPeriod * std::exp2(band / 2); }

// A low quantile of the band's local amplitude. Texture is everywhere, and raises it; edges are
// sparse, and do not.
float density(const Plane& finer, const Plane& coarser, const Plane& weights, float sigma) {
  const Plane amplitude = gaussian_blur(
      transform(
          Context(), [](float a, float b) { return std::abs(a - b); }, finer, coarser),
      sigma, Context());
  std::vector<float> values;
  for (int y = 1; y < amplitude.height(); y += 3) {
    for (int x = 1; x < amplitude.width(); x += 3) {
      if (weights.at(x, y) > 0.25F) values.push_back(amplitude.at(x, y));
    }
  }
  if (values.empty()) return 0;
  const auto quantile = values.begin() + std::ssize(values) / 4;
  std::ranges::nth_element(values, quantile);
  return *quantile;
}

// Up to two bands past the largest period, so that a bump there has an end. Four bands at a time,
// each time from a larger square around (x, y).
Bands measure_bands(const Picture& picture, int x, int y, float largest_period) {
  Bands bands{};
  for (int first = 0, reduction = 1; first < kBands && period_of(first - 2) <= largest_period;
       first += 4, reduction *= 4) {
    // The square keeps its size at the picture's border.
    const Rect bounds = picture.bounds();
    const int side = kSampleSides[first / 4];
    const int width = std::min(side, bounds.width);
    const int height = std::min(side, bounds.height);
    const Rect rect{std::clamp(x - width / 2, bounds.x, bounds.right() - width),
                    std::clamp(y - height / 2, bounds.y, bounds.bottom() - height), width, height};
    // Reduced half as much, so that the finest of the four is well clear of the new pixels' size.
    const int factor = std::max(1, reduction / 2);
    for_samples(
        picture, {rect}, factor, Context(), [&](int, const Sample& sample, const Context& context) {
          const Plane plane = brightness(sample.image, context);
          const auto sigma_of = [&](int band) { return period_of(band) / factor / 5.3F; };
          Plane finer = gaussian_blur(plane, sigma_of(first), context);
          for (int band = first; band <= first + 4 && period_of(band - 2) <= largest_period;
               ++band) {
            Plane coarser = gaussian_blur(plane, sigma_of(band + 1), context);
            const float found = density(finer, coarser, sample.weights, 1.5F * sigma_of(band));
            if (band < first + 4) bands.own[band] = found;
            if (band > first) bands.next[band - 1] = found;
            finer = std::move(coarser);
          }
        });
  }
  return bands;
}

struct Peak {
  float band = 0;
  float height = 0;
};

// Shapes and shading make the bands rise towards the coarse end, and texture is a bump on that
// slope. Its size is where the bump ends: thin grout is strong in fine bands too, but stops at its
// tiles.
Peak find_peak(const Bands& bands) {
  const auto tilt = [](int b) { return std::pow(period_of(b), -0.2F); };
  const auto tilted = [&](int b) { return b < 0 || b >= kBands ? 0 : bands.own[b] * tilt(b); };
  Peak best;
  for (int band = 0; band + 1 < kBands && bands.next[band] > 0; ++band) {
    const float height = tilted(band);
    const float neighbours =
        std::max({tilted(band - 1), tilted(band + 1), bands.next[band] * tilt(band + 1)});
    if (height < neighbours || bands.own[band] < kFaint) continue;
    // A coarser bump must be clearly higher to be the texture.
    if (height <= 1.15F * best.height) continue;
    constexpr float kEnd = 0.7F;
    int last = band;
    while (tilted(last + 1) > kEnd * height && tilted(last + 1) < tilted(last)) ++last;
    const float next = tilted(last + 1);
    // Shapes of about one size make a low bump too. Only that of a texture falls off clearly.
    if (band >= kFirstCoarseBand && !(next > 0 && next <= kEnd * height) &&
        tilted(last) > 0.8F * height)
      continue;
    const float beyond = next > 0 && next <= kEnd * height
                             ? (tilted(last) - kEnd * height) / (tilted(last) - next)
                             : 0.5F;
    // A sine's bump ends about this many bands after its period.
    best = {last + beyond - 1.1F, height};
  }
  return best;
}

// The cells that `first` is joined to by neighbours of a like size, as a texture's are even in
// perspective.
int count_joined(const std::vector<Peak>& peaks, int columns, int first) {
  constexpr float kLikeBands = 1.5F;
  std::vector<int> joined{first};
  for (size_t i = 0; i < joined.size(); ++i) {
    const int from = joined[i];
    for (int to = 0; to < std::ssize(peaks); ++to) {
      const int distance =
          std::abs(to % columns - from % columns) + std::abs(to / columns - from / columns);
      if (distance == 1 && peaks[to].height > 0 && std::ranges::count(joined, to) == 0 &&
          std::abs(peaks[to].band - peaks[from].band) < kLikeBands)
        joined.push_back(to);
    }
  }
  return static_cast<int>(joined.size());
}

// Lettering, folds and bold strokes make a coarse bump too, and taking them for texture does more
// harm than leaving a coarse texture alone. So a patch that is far coarser than the rest of the
// picture counts only if it fills a fifth of it.
std::vector<Peak> without_drawings(const std::vector<Peak>& peaks, int columns, int spare_octaves) {
  const auto band_of = [=](float size) {
    return 2 * (std::log2(size / kFirstPeriod) + spare_octaves);
  };
  std::vector<float> bands;
  bands.reserve(peaks.size());
  for (const Peak& peak : peaks) bands.push_back(peak.height > 0 ? peak.band : band_of(kUsualSize));
  std::ranges::sort(bands);
  const float rest = bands[bands.size() / 3];
  std::vector<Peak> kept = peaks;
  for (int cell = 0; cell < std::ssize(peaks); ++cell) {
    if (peaks[cell].band > std::max(rest + 2, band_of(2.5F * kUsualSize)) &&
        5 * count_joined(peaks, columns, cell) < std::ssize(peaks))
      kept[cell].band = rest;
  }
  return kept;
}

// An octave is spare if it holds next to nothing, even at edges.
int count_spare_octaves(const Picture& picture, const Context& context) {
  constexpr int kMostOctaves = 3;
  const std::vector<Rect> places = sample_places(picture, 192, 12);
  // Mean fourth powers, in which sparse edges count.
  std::vector<std::array<double, kMostOctaves + 1>> moments(places.size());
  for_samples(
      picture, places, 1, context, [&](int place, const Sample& sample, const Context& inner) {
        const Context quiet = inner.quiet();
        Plane plane = brightness(sample.image, quiet);
        for (double& moment : moments[place]) {
          Plane top = plane.copy();
          for (int pass = 0; pass < 3; ++pass)
            transform_into(top, quiet, std::minus(), top, gaussian_blur(top, 0.7F, quiet));
          // A mirrored border makes a crease of its own.
          const Rect inner_part = top.bounds().grown(-3);
          for (int y = inner_part.y; y < inner_part.bottom(); ++y) {
            for (int x = inner_part.x; x < inner_part.right(); ++x) {
              const double squared = top.at(x, y) * top.at(x, y);
              moment +=
                  squared * squared / static_cast<double>(inner_part.area() * std::ssize(places));
            }
          }
          plane = reduce(plane, 2, quiet);
        }
      });
  const auto amplitude = [&](int octave) {
    double sum = 0;
    for (const auto& one : moments) sum += one[octave];
    return std::pow(sum, 0.25);
  };
  // Rounding to 8 bits leaves about 0.001.
  int spare = 0;
  while (spare < kMostOctaves &&
         amplitude(spare) < std::max(0.0016, std::min(0.004, 0.3 * amplitude(spare + 1))))
    ++spare;
  return spare;
}

}  // namespace

TextureSizes::TextureSizes(const Picture& picture, float size, const Context& context)
    : domain_(picture.selected()),
      logarithms_(1, 1, std::log2(size)),
      smallest_(size),
      largest_(size),
      spare_octaves_(count_spare_octaves(picture, context)) {}

TextureSizes::TextureSizes(const Picture& picture, const Context& context)
    : domain_(picture.selected()), spare_octaves_(count_spare_octaves(picture, context.quiet())) {
  const int side = std::max(kSmallestCell, std::max(domain_.width, domain_.height) / kCellsAlong);
  const int columns = std::max(1, domain_.width / side);
  const int rows = std::max(1, domain_.height / side);
  // What repeats fewer times than this across the picture is not its texture.
  const float largest_period =
      std::max(20.0F, std::sqrt(static_cast<float>(picture.bounds().area())) / 12);
  std::vector<Peak> peaks(static_cast<size_t>(columns) * rows);
  context.for_each(columns * rows, [&](int cell, int /*worker*/) {
    const std::div_t at = std::div(cell, columns);
    peaks[cell] = find_peak(
        measure_bands(picture, domain_.x + domain_.width * (2 * at.rem + 1) / (2 * columns),
                      domain_.y + domain_.height * (2 * at.quot + 1) / (2 * rows), largest_period));
  });
  peaks = without_drawings(peaks, columns, spare_octaves_);

  // Each cell takes a weighted median of the cells around it, and of all a little.
  const auto median_around = [&](int column, int row, float reach) {
    std::vector<std::pair<float, float>> votes;
    float left = 0;
    for (int cell = 0; cell < columns * rows; ++cell) {
      const std::div_t at = std::div(cell, columns);
      const float nearness =
          0.02F + std::exp(-std::pow(std::hypot(at.rem - column, at.quot - row) / reach, 2.0F));
      // A cell without texture votes for the usual size, so that one stray bump decides nothing.
      const Peak& peak = peaks[cell];
      votes.emplace_back(peak.height > 0 ? std::log2(period_of(peak.band))
                                         : std::log2(kUsualSize) + spare_octaves_,
                         std::sqrt(std::max(peak.height, 0.3F * kFaint)) * nearness);
      left += votes.back().second / 2;
    }
    std::ranges::sort(votes);
    return std::ranges::find_if(votes,
                                [&left](const auto& vote) { return (left -= vote.second) < 0; })
        ->first;
  };
  smallest_ = largest_ = std::exp2(median_around(0, 0, 1e6F));
  logarithms_ = Plane(columns, rows);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      logarithms_.at(column, row) = median_around(column, row, 1.5F);
      smallest_ = std::min(smallest_, std::exp2(logarithms_.at(column, row)));
      largest_ = std::max(largest_, std::exp2(logarithms_.at(column, row)));
    }
  }
}

float TextureSizes::at(float x, float y) const {
  const auto cell = [](float position, int size, int cells) {
    return std::clamp(position / size * cells - 0.5F, 0.0F, cells - 1.0F);
  };
  return std::exp2(sample_at(logarithms_, cell(x - domain_.x, domain_.width, logarithms_.width()),
                             cell(y - domain_.y, domain_.height, logarithms_.height())));
}

}  // namespace strata::legacy
