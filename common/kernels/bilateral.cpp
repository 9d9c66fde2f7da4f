#include "common/kernels/bilateral.h"

#include <hwy/cache_control.h>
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

  BilateralPlanes moved(int dx, int dy) const {
    BilateralPlanes planes = *this;
    for (int c = 0; c < channels; ++c) planes.origin[c] += dy * stride + dx;
    return planes;
  }
};

struct BilateralJob {
  BilateralPlanes values, guide, leniency;
  int cell;  // The distance between taps.
  int reach_x, reach_y;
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

// The weighted sums of one vector in each of kRows rows, a cell apart. They share each tap's loads,
// which are unaligned and would otherwise bound the speed.
template <int kValues, int kGuides, bool kLenient, int kRows>
class Sums {
 public:
  HWY_INLINE Sums(const BilateralJob& job, int x, int y) : job_(job), x_(x), y_(y) {
    for (int row = 0; row < kRows; ++row) {
      for (int c = 0; c < kGuides; ++c) centre_[row][c] = load(at(job.guide, c, row));
      leniency_[row] = kLenient ? load(at(job.leniency, 0, row)) : splat(0);
      sum_[row].fill(splat(0));
    }
  }

  // Adds the taps `cells` below the first row, to the rows from kFirst to kLast.
  template <int kFirst, int kLast>
  HWY_INLINE void add(int cells) {
    std::array<const float*, kGuides> guide;
    std::array<const float*, kValues> values;
    for (int c = 0; c < kGuides; ++c) guide[c] = at(job_.guide, c, cells);
    for (int c = 0; c < kValues; ++c) values[c] = at(job_.values, c, cells);
    const float* leniency = kLenient ? at(job_.leniency, 0, cells) : nullptr;
    const ptrdiff_t cell = job_.cell, span = job_.reach_x * cell, taps = 2 * job_.reach_x + 1;
    const float* spatial = job_.spatial + (cells + job_.reach_y - kFirst) * taps;

    for (ptrdiff_t dx = -span; dx <= span; dx += cell, ++spatial) {
      std::array<Vec, kGuides> other;
      std::array<Vec, kValues> value;
      for (int c = 0; c < kGuides; ++c) other[c] = load(guide[c] + dx);
      for (int c = 0; c < kValues; ++c) value[c] = load(values[c] + dx);
      const Vec other_leniency = kLenient ? load(leniency + dx) : splat(0);
      for (int row = kFirst; row <= kLast; ++row) {
        const Vec weight = weigh(row, other, other_leniency, splat(spatial[(kFirst - row) * taps]));
        for (int c = 0; c < kValues; ++c) sum_[row][c] = hn::MulAdd(weight, value[c], sum_[row][c]);
        sum_[row][kValues] = hn::Add(sum_[row][kValues], weight);
      }
    }
  }

  HWY_INLINE void write() const {
    for (int row = 0; row < kRows; ++row) {
      const Vec inverse = hn::Div(splat(1), sum_[row][kValues]);
      for (int c = 0; c < kValues; ++c) {
        store(hn::Mul(sum_[row][c], inverse),
              (*job_.out)[c].row(job_.tile.y + y_ + row * job_.cell) + job_.tile.x + x_);
      }
    }
  }

 private:
  HWY_INLINE const float* at(const BilateralPlanes& planes, int c, int cells) const {
    return planes.origin[c] + (y_ + cells * job_.cell) * planes.stride + x_;
  }

  HWY_INLINE Vec weigh(int row, const std::array<Vec, kGuides>& other, Vec other_leniency,
                       Vec exponent) const {
    Vec distance = splat(0);
    for (int c = 0; c < kGuides; ++c) {
      const Vec difference = hn::Sub(centre_[row][c], other[c]);
      if constexpr (kLenient) {
        distance = hn::MulAdd(difference, difference, distance);
      } else {
        exponent = hn::NegMulAdd(difference, difference, exponent);
      }
    }
    if constexpr (kLenient) {
      const Vec both = hn::Add(leniency_[row], other_leniency);
      // The offset centres the interpolation's error, which would not average out here.
      const Vec log_j = hn::NegMulAdd(both, both, splat(kUnitWeight - 0.0573F));
      exponent = hn::NegMulAdd(weight_from(log_j), distance, exponent);
    }
    return weight_from(exponent);
  }

  const BilateralJob& job_;
  int x_, y_;
  std::array<std::array<Vec, kGuides>, kRows> centre_;
  std::array<Vec, kRows> leniency_;
  std::array<std::array<Vec, kValues + 1>, kRows> sum_;  // The last is that of the weights.
};

template <int kValues, int kGuides, bool kLenient, int kRows>
HWY_NOINLINE void filter_rows(const BilateralJob job, int y) {
  for (int x = 0; x < job.tile.width; x += lanes()) {
    // The next rows of the result are far from the cache by now.
    for (int row = kRows; row < 2 * kRows && y + row * job.cell < job.tile.height; ++row) {
      for (const Plane& plane : *job.out)
        hwy::Prefetch(plane.row(job.tile.y + y + row * job.cell) + job.tile.x + x);
    }
    Sums<kValues, kGuides, kLenient, kRows> sums(job, x, y);
    sums.template add<0, 0>(-job.reach_y);
    for (int cells = 1 - job.reach_y; cells <= job.reach_y; ++cells)
      sums.template add<0, kRows - 1>(cells);
    if constexpr (kRows == 2) sums.template add<1, 1>(job.reach_y + 1);
    sums.write();
  }
}

template <int kValues, int kGuides, bool kLenient, int kRows = 2>
void filter_tile(const BilateralJob& job) {
  // Two rows of colour need more than sixteen registers, which pays only if the taps are far apart.
  if constexpr (kRows == 2 && kGuides == 3 && HWY_MAX_BYTES < 64) {
    if (job.cell == 1) return filter_tile<kValues, kGuides, kLenient, 1>(job);
  }
  // Rows a cell apart read the same rows of taps, so they follow each other.
  for (int phase = 0; phase < job.cell; ++phase) {
    int y = phase;
    for (; y + (kRows - 1) * job.cell < job.tile.height; y += kRows * job.cell)
      filter_rows<kValues, kGuides, kLenient, kRows>(job, y);
    if (y < job.tile.height) filter_rows<kValues, kGuides, kLenient, 1>(job, y);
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
  out.reshape(in.width, in.height);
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

BilateralPlanes planes_of(std::span<const View> views) {
  BilateralPlanes planes;
  for (const View& view : views) {
    planes.origin[planes.channels++] = view.origin;
    planes.stride = view.stride;
  }
  return planes;
}

}  // namespace

BilateralFilter::BilateralFilter(const BilateralWindow& window)
    : range_scale_(std::sqrt(std::numbers::log2e_v<float> / 2) / window.sigma_range),
      leniency_scale_(std::sqrt(std::numbers::log2e_v<float>) / (2 * window.sigma_texture)),
      reach_(window.radius) {
  if (window.radius > kLargestExactRadius) {
    cell_ = divide_up(2 * window.radius + 1, window.most_cells);
    reach_ = divide_up(window.radius - (cell_ - 1) / 2, cell_);
  }
  // An even cell is centred too: it shares its outer pixels with its neighbours.
  const auto share = [this](int d) { return 2 * std::abs(d) == cell_ ? 0.5 : 1.0; };
  for (int d = -cell_ / 2; d <= cell_ / 2; ++d) within_cell_.push_back(exponent_for(share(d)));
  // A cell's weight along one axis is the mean of its pixels', which are 0 outside the window.
  std::vector<double> along(2 * reach_ + 1);
  for (int cell = -reach_; cell <= reach_; ++cell) {
    for (int d = -cell_ / 2; d <= cell_ / 2; ++d) {
      const double z = (cell * cell_ + d) / static_cast<double>(window.sigma_space);
      if (std::abs(cell * cell_ + d) <= window.radius)
        along[cell + reach_] += share(d) * std::exp(-z * z / 2) / cell_;
    }
  }
  for (const double y : along) {
    for (const double x : along) spatial_.push_back(exponent_for(x * y));
  }
}

void BilateralFilter::apply(std::span<const View> values, std::span<const View> guide,
                            const View* leniency, const Rect& tile, Image& out) {
  // Scaled so that a squared difference is an exponent of 2.
  const auto scale = [](std::span<const View> views, float factor, Image& scratch) {
    scratch.reshape(0, 0, static_cast<int>(views.size()));
    for (int c = 0; c < scratch.channels(); ++c) {
      HWY_DYNAMIC_DISPATCH(scale_plane)(views[c], factor, scratch[c]);
    }
    return scratch.views();
  };
  const std::vector<View> scaled = scale(guide, range_scale_, scaled_guide_);
  const std::vector<View> lenient =
      scale({leniency, leniency == nullptr ? 0U : 1U}, leniency_scale_, scaled_leniency_);

  const auto run = [&](const BilateralPlanes& from, int left, int top, int cell, int reach_x,
                       int reach_y, const std::vector<float>& spatial, const Rect& rect,
                       Image& to) {
    HWY_DYNAMIC_DISPATCH(bilateral_tile)
    ({from, planes_of(scaled).moved(left, top), planes_of(lenient).moved(left, top), cell, reach_x,
      reach_y, spatial.data(), rect, &to});
  };
  if (cell_ == 1)
    return run(planes_of(values).moved(reach_, reach_), reach_, reach_, 1, reach_, reach_, spatial_,
               tile, out);

  // A cell's mean is taken along its rows, and then down its middle.
  const int half = cell_ / 2, span = reach_ * cell_, channels = static_cast<int>(values.size());
  cell_rows_.reshape(tile.width + 2 * span, tile.height + 2 * margin(), channels);
  cell_means_.reshape(tile.width + 2 * span, tile.height + 2 * span, channels);
  run(planes_of(values).moved(half, 0), half, 0, 1, half, 0, within_cell_, cell_rows_.bounds(),
      cell_rows_);
  run(planes_of(cell_rows_.views()).moved(0, half), half, half, 1, 0, half, within_cell_,
      cell_means_.bounds(), cell_means_);
  run(planes_of(cell_means_.views()).moved(span, span), margin(), margin(), cell_, reach_, reach_,
      spatial_, tile, out);
}

std::vector<BilateralFilter> bilateral_filters(const BilateralWindow& window,
                                               const Context& context) {
  return per_thread<BilateralFilter>(context, [&window] { return BilateralFilter(window); });
}

}  // namespace strata
#endif
