#include "common/spectral/gabor.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "common/image/colour.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/fft.h"

namespace strata {
namespace {

// A power of two that leaves a wavelength of at least 6 pixels.
int reduction_for(float wavelength) {
  int factor = 1;
  while (wavelength / static_cast<float>(factor) >= 12) factor *= 2;
  return factor;
}

int margin_for(float wavelength) {
  return static_cast<int>(std::ceil(3 * kGaborWidth * wavelength));
}

// The transform of a Gaussian envelope along one axis, around the frequency `centre`.
std::vector<float> envelope(int side, float sigma, float centre) {
  std::vector<float> gains(side);
  for (int i = 0; i < side; ++i) {
    // Sampling makes the transform periodic.
    const float offset = std::remainder(Grid::frequency(i, side) - centre, 1.0F);
    const float exponent =
        2 * std::numbers::pi_v<float> * std::numbers::pi_v<float> * sigma * sigma * offset * offset;
    gains[i] = exponent > 20 ? 0 : std::exp(-exponent);
  }
  return gains;
}

// The scratch memory of one thread.
class Bank {
 public:
  Bank(int width, int height) : spectrum_(width, height), response_(width, height) {}

  void respond(const Plane& plane, const Rect& tile, float wavelength, Orientation& out) {
    const int margin = margin_for(wavelength);
    const int width = spectrum_.width();
    const int height = spectrum_.height();
    copy_mirrored(plane, {tile.x - margin, tile.y - margin, width, height}, padded_);
    for (int y = 0; y < height; ++y) std::copy_n(padded_.row(y), width, spectrum_.row(y));
    spectrum_.forward();

    const float sigma = kGaborWidth * wavelength;
    const std::vector<float> flat_x = envelope(width, sigma, 0);
    const std::vector<float> flat_y = envelope(height, sigma, 0);
    for (int direction = 0; direction < kOrientations; ++direction) {
      // The wave runs across the stripes, and y points down.
      const float angle = std::numbers::pi_v<float> * static_cast<float>(direction) / kOrientations;
      const std::vector<float> across = envelope(width, sigma, std::sin(angle) / wavelength);
      const std::vector<float> down = envelope(height, sigma, std::cos(angle) / wavelength);
      const float scale = 2.0F / static_cast<float>(width * height);
      for (int y = 0; y < height; ++y) {
        const std::complex<float>* from = spectrum_.row(y);
        std::complex<float>* to = response_.row(y);
        // Eq. 9 answers a little to flat grey; that is taken out.
        const float own = scale * down[y], flat = scale * flat_y[y] * across[0] * down[0];
        for (int x = 0; x < width; ++x) to[x] = from[x] * (own * across[x] - flat * flat_x[x]);
      }
      response_.inverse();
      keep_strongest(tile, margin, direction, out);
    }
  }

 private:
  void keep_strongest(const Rect& tile, int margin, int direction, Orientation& out) const {
    const auto value = static_cast<float>(direction);
    for (int y = 0; y < tile.height; ++y) {
      const std::complex<float>* from = response_.row(y + margin) + margin;
      float* energies = out.strength.row(tile.y + y) + tile.x;
      float* directions = out.direction.row(tile.y + y) + tile.x;
      const int width = tile.width;
      if (direction == 0) std::fill_n(energies, width, -1.0F);
      for (int x = 0; x < width; ++x) {
        const float energy = from[x].real() * from[x].real() + from[x].imag() * from[x].imag();
        const float earlier = directions[x];
        directions[x] = energy > energies[x] ? value : earlier;
        energies[x] = std::max(energy, energies[x]);
      }
      for (int x = 0; direction == kOrientations - 1 && x < width; ++x)
        energies[x] = std::sqrt(energies[x]);
    }
  }

  Grid spectrum_;
  Grid response_;
  Plane padded_;
};

}  // namespace

Orientation strongest_response(const Plane& plane, float wavelength, const Context& context) {
  const int margin = margin_for(wavelength);
  const int side = (fast_fft_side(std::max(128, 6 * margin)) - 2 * margin) / kMaxLanes * kMaxLanes;
  const Rect largest = first_tile(plane.bounds(), side);
  Orientation out{Plane(plane.width(), plane.height(), 0), Plane(plane.width(), plane.height())};
  std::vector<std::optional<Bank>> banks(context.threads());
  for_tiles(plane.bounds(), side, context, [&](const Rect& tile, int worker) {
    std::optional<Bank>& slot = banks[worker];
    Bank& bank = slot ? *slot
                      : slot.emplace(fast_fft_side(largest.width + 2 * margin),
                                     fast_fft_side(largest.height + 2 * margin));
    bank.respond(plane, tile, wavelength, out);
  });
  return out;
}

Orientation describe_orientation(const Plane& plane, float shortest, const Context& context) {
  Orientation best{Plane(plane.width(), plane.height(), 0),
                   Plane(plane.width(), plane.height(), 0)};
  for (int octave = 0; octave < kFrequencies; ++octave) {
    const float wavelength = shortest * static_cast<float>(1 << octave);
    const int factor = reduction_for(wavelength);
    const Context step = context.step(std::min(octave, 2), 3);
    const Orientation one =
        strongest_response(reduce(plane, factor, step.quiet()), wavelength / factor, step);
    const Plane strength =
        enlarge(one.strength, factor, plane.bounds(), step.quiet(), Kernel::kLinear);
    step.quiet().for_rows(plane.width(), plane.height(), [&](int y) {
      for (int x = 0; x < plane.width(); ++x) {
        if (strength.at(x, y) <= best.strength.at(x, y)) continue;
        best.strength.at(x, y) = strength.at(x, y);
        best.direction.at(x, y) = one.direction.at(x / factor, y / factor);
      }
    });
  }
  return best;
}

int orientation_grid(float shortest) { return reduction_for(shortest * (1 << (kFrequencies - 1))); }

int orientation_reach(float shortest) {
  return margin_for(shortest * (1 << (kFrequencies - 1))) + 3 * orientation_grid(shortest);
}

Image paint_orientation(const Orientation& orientation, float full, const Context& context) {
  Image out(orientation.strength.width(), orientation.strength.height(), 3);
  context.for_rows(out.width(), out.height(), [&](int y) {
    for (int x = 0; x < out.width(); ++x) {
      const Colour colour = hue_colour(orientation.direction.at(x, y) / kOrientations);
      const float value = std::min(1.0F, orientation.strength.at(x, y) / full);
      for (int c = 0; c < 3; ++c) out[c].at(x, y) = value * colour[c];
    }
  });
  return out;
}

}  // namespace strata
