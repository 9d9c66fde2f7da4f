#include "common/kernels/bilateral.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/bilateral.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

#ifndef STRATA_KERNELS_BILATERAL_SHARED
#define STRATA_KERNELS_BILATERAL_SHARED
namespace strata {

// A float between 512 and 1024 holds, in its mantissa, the exponent and mantissa of another float.
// So kUnitWeight − e, shifted left, is 2^−e interpolated linearly between whole powers. That is at
// most 6% high, and errors of that size average out of a weighted mean.
constexpr float kUnitWeight = 512 + 127;
// Weights stop at 2^−60, which keeps their products clear of slow denormals.
constexpr float kLeastWeight = kUnitWeight - 60;

// Planes that share a stride, each with the first output pixel at its origin.
struct BilateralPlanes {
  std::array<const float*, 3> origin{};
  ptrdiff_t stride = 0;
  int channels = 0;
};

struct BilateralJob {
  BilateralPlanes values, guide, leniency;              // At the output pixel.
  BilateralPlanes tap_values, tap_guide, tap_leniency;  // The same, averaged over cells.
  int cell;
  int reach;
  const float* spatial;  // For each tap, what gives its spatial weight.
  Rect tile;
  Image* out;
};

}  // namespace strata
#endif

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

HWY_INLINE Vec weight_from(Vec exponent) {
  const auto bits = hn::BitCast(Ints(), hn::Max(exponent, splat(kLeastWeight)));
  return hn::BitCast(Floats(), hn::ShiftLeft<9>(bits));
}

template <int kValues, int kGuides, bool kLenient>
HWY_INLINE void filter_vector(const BilateralJob& job, int x, int y) {
  const auto at = [x, y](const BilateralPlanes& planes, int c, int dy = 0) {
    return planes.origin[c] + (y + dy) * planes.stride + x;
  };
  const int span = job.reach * job.cell;
  std::array<Vec, kGuides> centre;
  for (int c = 0; c < kGuides; ++c) centre[c] = load(at(job.guide, c));
  const Vec centre_leniency = kLenient ? load(at(job.leniency, 0)) : splat(0);

  // A pixel that resembles no cell's mean still resembles itself.
  Vec total = splat(job.cell == 1 ? 0 : 1.0F / static_cast<float>(job.cell * job.cell));
  std::array<Vec, kValues> sum;
  for (int c = 0; c < kValues; ++c) sum[c] = hn::Mul(total, load(at(job.values, c)));

  const float* spatial = job.spatial;
  for (int dy = -span; dy <= span; dy += job.cell) {
    std::array<const float*, kGuides> guide;
    std::array<const float*, kValues> values;
    for (int c = 0; c < kGuides; ++c) guide[c] = at(job.tap_guide, c, dy);
    for (int c = 0; c < kValues; ++c) values[c] = at(job.tap_values, c, dy);
    const float* leniency = kLenient ? at(job.tap_leniency, 0, dy) : nullptr;

    for (ptrdiff_t dx = -span; dx <= span; dx += job.cell) {
      Vec exponent = splat(*spatial++);
      Vec distance = splat(0);
      for (int c = 0; c < kGuides; ++c) {
        const Vec difference = hn::Sub(centre[c], load(guide[c] + dx));
        if constexpr (kLenient) {
          distance = hn::MulAdd(difference, difference, distance);
        } else {
          exponent = hn::NegMulAdd(difference, difference, exponent);
        }
      }
      if constexpr (kLenient) {
        const Vec both = hn::Add(centre_leniency, load(leniency + dx));
        // The offset centres the interpolation's error, which would not average out here.
        const Vec power = hn::NegMulAdd(hn::Mul(both, splat(std::numbers::log2e_v<float>)), both,
                                        splat(kUnitWeight - 0.0573F));
        exponent = hn::NegMulAdd(weight_from(power), distance, exponent);
      }
      const Vec weight = weight_from(exponent);
      total = hn::Add(total, weight);
      for (int c = 0; c < kValues; ++c) sum[c] = hn::MulAdd(weight, load(values[c] + dx), sum[c]);
    }
  }
  const Vec inverse = hn::Div(splat(1), total);
  for (int c = 0; c < kValues; ++c) {
    store(hn::Mul(sum[c], inverse), (*job.out)[c].row(job.tile.y + y) + job.tile.x + x);
  }
}

template <int kValues, int kGuides, bool kLenient>
HWY_NOINLINE void filter_tile(const BilateralJob job) {
  // Rows a cell apart read the same rows of taps, so they follow each other.
  for (int phase = 0; phase < job.cell; ++phase) {
    for (int y = phase; y < job.tile.height; y += job.cell) {
      for (int x = 0; x < job.tile.width; x += lanes()) {
        filter_vector<kValues, kGuides, kLenient>(job, x, y);
      }
    }
  }
}

}  // namespace

void bilateral_tile(const BilateralJob& job) {
  const bool colour = job.values.channels == 3;
  if (job.leniency.channels != 0) {
    return colour ? filter_tile<3, 3, true>(job) : filter_tile<1, 1, true>(job);
  }
  if (job.guide.channels == 3) return filter_tile<3, 3, false>(job);
  return colour ? filter_tile<3, 1, false>(job) : filter_tile<1, 1, false>(job);
}

void scale_plane(const View& in, float factor, Plane& out) {
  for (int y = 0; y < in.height; ++y) {
    for (int x = 0; x < in.width; x += lanes()) {
      store(hn::Mul(load(in.row(y) + x), splat(factor)), out.row(y) + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(bilateral_tile);
HWY_EXPORT(scale_plane);

namespace {

// The inverse of weight_from, so that spatial weights are exact where the guide is flat.
float exponent_for(double weight) {
  if (weight < 0x1p-60) return kLeastWeight;
  const int power = std::ilogb(weight);
  return static_cast<float>(kUnitWeight + power + std::scalbn(weight, -power) - 1);
}

BilateralPlanes planes_of(std::span<const View> views, int margin) {
  BilateralPlanes planes;
  for (const View& view : views) {
    planes.origin[planes.channels++] = view.inset(margin).origin;
    planes.stride = view.stride;
  }
  return planes;
}

}  // namespace

BilateralFilter::BilateralFilter(const BilateralWindow& window)
    : range_scale_(std::sqrt(std::numbers::log2e_v<float> / 2) / window.sigma_range),
      reach_(window.radius) {
  if (window.radius > kLargestExactRadius) {
    cell_ = divide_up(2 * window.radius + 1, 15) | 1;
    reach_ = divide_up(window.radius - cell_ / 2, cell_);
  }
  // A cell's weight along one axis is the mean of its pixels', which are 0 outside the window.
  std::vector<double> along(2 * reach_ + 1);
  for (int d = -window.radius; d <= window.radius; ++d) {
    const double z = d / static_cast<double>(window.sigma_space);
    along[(d + margin()) / cell_] += std::exp(-z * z / 2) / cell_;
  }
  for (const double y : along) {
    for (const double x : along) spatial_.push_back(exponent_for(x * y));
  }
}

void BilateralFilter::apply(std::span<const View> values, std::span<const View> guide,
                            const View* leniency, const Rect& tile, Image& out) {
  scaled_guide_.reshape(guide[0].width, guide[0].height, static_cast<int>(guide.size()));
  for (int c = 0; c < scaled_guide_.channels(); ++c) {
    HWY_DYNAMIC_DISPATCH(scale_plane)(guide[c], range_scale_, scaled_guide_[c]);
  }
  const std::vector<View> scaled = scaled_guide_.views();
  const std::span<const View> lenient(leniency, leniency == nullptr ? 0 : 1);

  const auto taps_of = [this](std::span<const View> views, Image& means) {
    if (cell_ == 1 || views.empty()) return planes_of(views, margin());
    means.reshape(1, 1, static_cast<int>(views.size()));
    for (int c = 0; c < means.channels(); ++c) window_filter_.mean(views[c], cell_, means[c]);
    return planes_of(means.views(), reach_ * cell_);
  };
  HWY_DYNAMIC_DISPATCH(bilateral_tile)
  ({planes_of(values, margin()), planes_of(scaled, margin()), planes_of(lenient, margin()),
    taps_of(values, cell_values_), taps_of(scaled, cell_guide_), taps_of(lenient, cell_leniency_),
    cell_, reach_, spatial_.data(), tile, &out});
}

std::vector<BilateralFilter> bilateral_filters(const BilateralWindow& window, const Context& context) {
  return per_thread<BilateralFilter>(context, [&window] { return BilateralFilter(window); });
}

}  // namespace strata
#endif
