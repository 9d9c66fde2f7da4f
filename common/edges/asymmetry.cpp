#include "common/edges/asymmetry.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "common/image/colour.h"
#include "common/image/tiling.h"
#include "common/kernels/fft.h"

namespace strata {
namespace {

// Eq. 4 and the Riesz filters on one size of grid.
struct Filters {
  Filters(int width, int height, const AsymmetryOptions& options)
      : cauchy(width, height, options.scales()), riesz(width, height, 2) {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; ++x) {
        const float u = Grid::frequency(x, width);
        const float v = Grid::frequency(y, height);
        const float radius = std::sqrt(u * u + v * v) + 1e-20F;
        // At the Nyquist frequency an odd filter has no sign, so it is 0.
        riesz[0].at(x, y) = 2 * x == width ? 0 : u / radius;
        riesz[1].at(x, y) = 2 * y == height ? 0 : v / radius;
        for (int scale = 0; scale < options.scales(); ++scale) {
          const float z = radius * options.s * static_cast<float>(1 << scale) / options.a;
          const float log_gain = options.a * (std::log(z) + 1 - z);
          cauchy[scale].at(x, y) = log_gain < -30 ? 0 : std::exp(log_gain) / (width * height);
        }
      }
    }
  }

  Image cauchy;
  Image riesz;
};

// The monogenic signal of tiles (Eq. 3), with the scratch memory of one thread.
class Monogenic {
 public:
  Monogenic(const Filters& filters, int margin)
      : filters_(filters),
        margin_(margin),
        spectrum_(filters.riesz.width(), filters.riesz.height()),
        response_(spectrum_.width(), spectrum_.height()) {}

  // Takes the tile's brightness (`colour` 0), or its two colour differences as one complex signal.
  void load(const Image& image, const Rect& tile, int colour) {
    tile_ = tile;
    colour_ = colour;
    if (colour == 0) {
      copy_mirrored(image,
                    {tile.x - margin_, tile.y - margin_, spectrum_.width(), spectrum_.height()},
                    padded_);
    }
    const int last = padded_.channels() - 1;
    for (int y = 0; y < spectrum_.height(); ++y) {
      const float *r = padded_[0].row(y), *g = padded_[last / 2].row(y), *b = padded_[last].row(y);
      std::complex<float>* to = spectrum_.row(y);
      for (int x = 0, width = spectrum_.width(); x < width; ++x) {
        const Colour c = to_opponent(r[x], g[x], b[x]);
        to[x] = {colour == 0 ? c[0] : c[1], colour == 0 ? 0 : c[2]};
      }
    }
    spectrum_.forward();
  }

  // Sets `even` and `odd` to their squared norms.
  void respond(int scale) {
    for (Plane* plane : {&even, &odd}) {
      plane->reshape(tile_.width, tile_.height);
      plane->fill(0);
    }
    add_energy(scale, even, [](float, float) { return std::pair{1.0F, 0.0F}; });
    if (colour_ == 0) {
      // A real signal's two Riesz responses fit in one complex one.
      add_energy(scale, odd, [](float u, float v) { return std::pair{u, v}; });
    } else {
      add_energy(scale, odd, [](float u, float) { return std::pair{u, 0.0F}; });
      add_energy(scale, odd, [](float, float v) { return std::pair{v, 0.0F}; });
    }
  }

  // After respond() to brightness, whose two Riesz responses are the parts of one complex number.
  float odd_sum(int x, int y) const {
    const std::complex<float> both = response_.row(y + margin_)[x + margin_];
    return std::abs(both.real()) + std::abs(both.imag());
  }

  Plane even;
  Plane odd;

 private:
  template <class Factor>
  void add_energy(int scale, Plane& sum, Factor factor) {
    for (int y = 0; y < spectrum_.height(); ++y) {
      const std::complex<float>* from = spectrum_.row(y);
      std::complex<float>* to = response_.row(y);
      const float* gain = filters_.cauchy[scale].row(y);
      const float *u = filters_.riesz[0].row(y), *v = filters_.riesz[1].row(y);
      for (int x = 0, width = spectrum_.width(); x < width; ++x) {
        const auto [re, im] = factor(u[x], v[x]);
        to[x] = {gain[x] * (from[x].real() * re - from[x].imag() * im),
                 gain[x] * (from[x].real() * im + from[x].imag() * re)};
      }
    }
    response_.inverse();
    for (int y = 0; y < tile_.height; ++y) {
      const std::complex<float>* from = response_.row(y + margin_) + margin_;
      float* to = sum.row(y);
      for (int x = 0, width = tile_.width; x < width; ++x) {
        to[x] += from[x].real() * from[x].real() + from[x].imag() * from[x].imag();
      }
    }
  }

  const Filters& filters_;
  int margin_;
  Grid spectrum_;
  Grid response_;
  Image padded_;
  Rect tile_;
  int colour_ = 0;
};

// Calls `visit` for each tile, and within it for brightness and colour at each scale.
using Visit =
    std::function<void(const Rect& tile, int scale, int colour, const Monogenic&, int worker)>;

void for_responses(const Image& image, const AsymmetryOptions& options, const Context& context,
                   const Visit& visit) {
  const int margin = asymmetry_reach(options);
  const int side = (fast_fft_side(std::max(512, 4 * margin)) - 2 * margin) / kMaxLanes * kMaxLanes;
  const Rect largest = first_tile(image.bounds(), side);
  const Filters filters(fast_fft_side(largest.width + 2 * margin),
                        fast_fft_side(largest.height + 2 * margin), options);
  std::vector<std::optional<Monogenic>> signals(context.threads());
  const int colours = options.plain() || image.channels() == 1 ? 1 : 2;
  for_tiles(image.bounds(), side, context, [&](const Rect& tile, int worker) {
    std::optional<Monogenic>& slot = signals[worker];
    Monogenic& signal = slot ? *slot : slot.emplace(filters, margin);
    for (int colour = 0; colour < colours; ++colour) {
      signal.load(image, tile, colour);
      for (int scale = 0; scale < options.scales(); ++scale) {
        signal.respond(scale);
        visit(tile, scale, colour, signal, worker);
      }
    }
  });
}

}  // namespace

int asymmetry_reach(const AsymmetryOptions& options) {
  return static_cast<int>(std::ceil(options.s * (options.plain() ? 6 : 5)));
}

void NoiseMeter::add(const Image& image, const Plane& weights, const Context& context) {
  // Summed in one order, whatever the threads do.
  std::map<std::array<int, 4>, std::pair<double, double>> sums;
  std::mutex mutex;
  for_responses(
      image, options_, context,
      [&](const Rect& tile, int scale, int colour, const Monogenic& signal, int /*worker*/) {
        double sum = 0, total = 0;
        for (int y = 0; y < tile.height; ++y) {
          for (int x = 0; x < tile.width; ++x) {
            const float weight = weights.at(tile.x + x, tile.y + y);
            const float amplitude = std::sqrt(signal.even.at(x, y) + signal.odd.at(x, y));
            sum += weight * std::log(amplitude + kAmplitudeFloor);
            total += weight;
          }
        }
        const std::lock_guard lock(mutex);
        sums[{scale, colour, tile.y, tile.x}] = {sum, total};
      });
  for (const auto& [key, sum] : sums) {
    logarithms_[key[0]][key[1]] += sum.first;
    if (key[0] == 0 && key[1] == 0) weight_ += sum.second;
  }
}

void NoiseMeter::add(const NoiseMeter& other) {
  for (int i = 0; i < 4; ++i) logarithms_[i / 2][i % 2] += other.logarithms_[i / 2][i % 2];
  weight_ += other.weight_;
}

NoiseThresholds NoiseMeter::thresholds() const {
  NoiseThresholds thresholds{};
  for (int scale = 0; scale < options_.scales(); ++scale) {
    const auto usual = [&](int colour) {
      return static_cast<float>(std::exp(logarithms_[scale][colour] / weight_));
    };
    // With two scales to find an edge, each can be stricter. In a nearly grey picture, the faint
    // tints of the texture itself must not count as edges.
    thresholds[scale] = {usual(0) * (options_.plain() ? 1 : 1.5F),
                         std::max(2 * usual(1), 0.25F * usual(0))};
  }
  return thresholds;
}

Plane feature_asymmetry(const Image& image, const AsymmetryOptions& options,
                        const NoiseThresholds& thresholds, const Context& context) {
  Plane asymmetry(image.width(), image.height());
  std::vector<Image> by_scale(context.threads());
  for_responses(image, options, context,
                [&](const Rect& tile, int scale, int colour, const Monogenic& signal, int worker) {
                  Image& scales = by_scale[worker];
                  if (scale == 0 && colour == 0) {
                    scales.reshape(tile.width, tile.height, 2);
                    for (Plane& plane : scales) plane.fill(0);
                  }
                  const float threshold = thresholds[scale][colour];
                  const float share = 1.0F / static_cast<float>(options.scales());
                  for (int y = 0; y < tile.height; ++y) {
                    const float *even = signal.even.row(y), *odd = signal.odd.row(y);
                    const float* other = scales[1 - scale].row(y);
                    float* strongest = scales[scale].row(y);
                    float* out = asymmetry.row(tile.y + y) + tile.x;
                    const auto find = [&](auto norm_of_odd) {
                      for (int x = 0, width = tile.width; x < width; ++x) {
                        const float value = (norm_of_odd(x) - std::sqrt(even[x]) - threshold) /
                                            (std::sqrt(odd[x] + even[x]) + kAmplitudeFloor);
                        strongest[x] = std::max(strongest[x], value);
                        out[x] = share * (strongest[x] + other[x]);
                      }
                    };
                    if (options.detector == Detector::kPaper) {
                      find([&](int x) { return signal.odd_sum(x, y); });
                    } else {
                      find([&](int x) { return std::sqrt(odd[x]); });
                    }
                  }
                });
  return asymmetry;
}

}  // namespace strata
