#include "common/methods/spectral/gabor.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <optional>
#include <vector>

#include "common/image/colour.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/fft.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/methods/spectral/gabor.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

// to = from · (own · across − flat · level), row by row. The gains are given twice each, for the
// two parts of a complex value.
void shape_spectrum(const Grid& from, const Plane& across, const Plane& level,
                    const std::vector<float>& owns, const std::vector<float>& flats, Grid& to) {
  for (int y = 0; y < from.height(); ++y) {
    const auto* in = reinterpret_cast<const float*>(from.row(y));
    auto* out = reinterpret_cast<float*>(to.row(y));
    const Vec own = splat(owns[y]), flat = splat(flats[y]);
    for (int x = 0, count = 2 * from.width(); x < count; x += lanes()) {
      const Vec gain =
          hn::NegMulAdd(flat, load(level.row(0) + x), hn::Mul(own, load(across.row(0) + x)));
      store(hn::Mul(load(in + x), gain), out + x);
    }
  }
}

// `best` holds energies so far, and directions. The response has a margin.
void keep_strongest(const Grid& response, int margin, float direction, Image& best) {
  for (int y = 0; y < best.height(); ++y) {
    const auto* from = reinterpret_cast<const float*>(response.row(y + margin) + margin);
    float *energies = best[0].row(y), *directions = best[1].row(y);
    for (int x = 0, width = best.width(); x < width; x += lanes()) {
      Vec real, imaginary;
      hn::LoadInterleaved2(Floats(), from + 2 * x, real, imaginary);
      const Vec energy = hn::MulAdd(real, real, hn::Mul(imaginary, imaginary));
      const Vec most = load(energies + x);
      store(hn::IfThenElse(hn::Gt(energy, most), splat(direction), load(directions + x)),
            directions + x);
      store(hn::Max(energy, most), energies + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(shape_spectrum);
HWY_EXPORT(keep_strongest);

namespace {

// A power of two that leaves a wavelength of at least 4 pixels.
int reduction_for(float wavelength) {
  int factor = 1;
  while (wavelength / static_cast<float>(factor) >= 8) factor *= 2;
  return factor;
}

// What reducing leaves of a wave that is then so long.
float left_by_reducing(float wavelength) { return 1 - std::pow(2 / wavelength, 4.0F); }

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

Plane doubled_row(const std::vector<float>& gains) {
  Plane row(2 * static_cast<int>(gains.size()), 1, 0);
  for (int x = 0; x < row.width(); ++x) row.at(x, 0) = gains[x / 2];
  return row;
}

// Eq. 9 for each direction, on one size of grid.
struct Gabors {
  struct One {
    Plane across;
    std::vector<float> owns, flats;  // For each row.
  };

  Gabors(int columns, int rows, float wavelength)
      : width(columns), height(rows), margin(margin_for(wavelength)) {
    const float sigma = kGaborWidth * wavelength, scale = 2.0F / static_cast<float>(width * height);
    level = doubled_row(envelope(width, sigma, 0));
    for (int direction = 0; direction < kOrientations; ++direction) {
      // The wave runs across the stripes, and y points down.
      const float angle = std::numbers::pi_v<float> * static_cast<float>(direction) / kOrientations;
      One& one = all.emplace_back(
          One{doubled_row(envelope(width, sigma, std::sin(angle) / wavelength)),
              envelope(height, sigma, std::cos(angle) / wavelength), envelope(height, sigma, 0)});
      // It answers a little to flat grey; that is taken out.
      const float grey = one.across.at(0, 0) * one.owns[0];
      for (float& own : one.owns) own *= scale;
      for (float& flat : one.flats) flat *= scale * grey;
    }
  }

  int width, height, margin;
  Plane level;
  std::vector<One> all;
};

// The scratch memory of one thread.
class Bank {
 public:
  explicit Bank(const Gabors& gabors)
      : gabors_(gabors),
        spectrum_(gabors.width, gabors.height),
        response_(gabors.width, gabors.height) {}

  void respond(const Plane& plane, const Rect& tile, Orientation& out) {
    const int margin = gabors_.margin;
    copy_mirrored(plane, {tile.x - margin, tile.y - margin, gabors_.width, gabors_.height},
                  padded_);
    for (int y = 0; y < gabors_.height; ++y)
      std::copy_n(padded_.row(y), gabors_.width, spectrum_.row(y));
    spectrum_.forward();

    best_.reshape(tile.width, tile.height, 2);
    for (Plane& one : best_) one.fill(0);
    for (int direction = 0; direction < kOrientations; ++direction) {
      const Gabors::One& one = gabors_.all[direction];
      HWY_DYNAMIC_DISPATCH(shape_spectrum)
      (spectrum_, one.across, gabors_.level, one.owns, one.flats, response_);
      response_.inverse();
      HWY_DYNAMIC_DISPATCH(keep_strongest)(response_, margin, static_cast<float>(direction), best_);
    }
    transform_into(
        best_[0], Context(), [](float energy) { return std::sqrt(energy); }, best_[0]);
    paste(best_[0].view(), out.strength, tile.x, tile.y);
    paste(best_[1].view(), out.direction, tile.x, tile.y);
  }

 private:
  const Gabors& gabors_;
  Grid spectrum_;
  Grid response_;
  Plane padded_;
  Image best_;
};

}  // namespace

Orientation strongest_response(const Plane& plane, float wavelength, const Context& context) {
  const int margin = margin_for(wavelength);
  const int side = (fast_fft_side(std::max(128, 6 * margin)) - 2 * margin) / kMaxLanes * kMaxLanes;
  const Rect largest = first_tile(plane.bounds(), side);
  const Gabors gabors(fast_fft_side(largest.width + 2 * margin),
                      fast_fft_side(largest.height + 2 * margin), wavelength);
  Orientation out{Plane(plane.width(), plane.height()), Plane(plane.width(), plane.height())};
  std::vector<std::optional<Bank>> banks(context.threads());
  for_tiles(plane.bounds(), side, context, [&](const Rect& tile, int worker) {
    std::optional<Bank>& slot = banks[worker];
    (slot ? *slot : slot.emplace(gabors)).respond(plane, tile, out);
  });
  return out;
}

Orientation describe_orientation(const Plane& plane, float shortest, const Context& context) {
  Orientation best;
  for (int octave = 0; octave < kFrequencies; ++octave) {
    const float wavelength = shortest * static_cast<float>(1 << octave);
    const int factor = reduction_for(wavelength);
    const Context step = context.step(std::min(octave, 1), 2), quiet = context.quiet();
    const Plane reduced = factor == 1 ? Plane() : reduce(plane, factor, quiet);
    Orientation one = strongest_response(factor == 1 ? plane : reduced, wavelength / factor, step);
    if (octave == 0 && factor == 1) {
      best = std::move(one);
      continue;
    }
    if (octave == 0)
      best = {Plane(plane.width(), plane.height(), 0), Plane(plane.width(), plane.height(), 0)};
    const float gain = factor == 1 ? 1 : 1 / left_by_reducing(wavelength / factor);
    const Plane strength = enlarge(one.strength, factor, plane.bounds(), quiet, Kernel::kLinear);
    const int shift = std::countr_zero(static_cast<unsigned>(factor));
    quiet.for_rows(plane.width(), plane.height(), [&](int y) {
      const float *own = strength.row(y), *directions = one.direction.row(y >> shift);
      float *most = best.strength.row(y), *chosen = best.direction.row(y);
      for (int x = 0, width = plane.width(); x < width; ++x) {
        const float direction = directions[x >> shift], earlier = chosen[x];
        chosen[x] = gain * own[x] > most[x] ? direction : earlier;
        most[x] = std::max(most[x], gain * own[x]);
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
  std::array<Colour, kOrientations> hues;
  for (int i = 0; i < kOrientations; ++i)
    hues[i] = hue_colour(static_cast<float>(i) / kOrientations);
  context.for_rows(out.width(), out.height(), [&](int y) {
    for (int x = 0; x < out.width(); ++x) {
      const Colour& colour = hues[static_cast<int>(orientation.direction.at(x, y))];
      const float value = std::min(1.0F, orientation.strength.at(x, y) / full);
      for (int c = 0; c < 3; ++c) out[c].at(x, y) = value * colour[c];
    }
  });
  return out;
}

}  // namespace strata
#endif
