#include "common/methods/smooth/wls.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "common/image/field.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/methods/smooth/wls.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

constexpr int kMostIterations = 500;
// Two Jacobi sweeps with these factors damp the upper two thirds of the spectrum evenly.
constexpr float kFirstSweep = 0.56F;
constexpr float kSecondSweep = 1.35F;
// Summing the ties between 2×2 blocks makes a coarse grid twice too stiff for smooth errors.
constexpr float kCoarseTies = 0.6F;

// Outside the image nothing is tied, and every value stays 0.
struct Level {
  Level(int columns, int rows, float pixel_mass)
      : width(columns),
        height(rows),
        mass(pixel_mass),
        right(columns, rows),
        down(columns, rows),
        target(columns, rows),
        solution(columns, rows),
        spare(columns, rows) {}

  int width;
  int height;
  float mass;  // The weight of the data term: how many pixels a cell stands for.
  Field right, down;
  Field target, solution, spare;
};

// The matrix along one row.
struct WlsStencil {
  WlsStencil(const Level& level, int y)
      : right(level.right.row(y)),
        down(level.down.row(y)),
        stride(level.right.stride()),
        mass(level.mass) {}

  HWY_INLINE Vec diagonal(int x) const {
    return hn::Add(hn::Add(hn::Add(load(right + x), load(right + x - 1)), splat(mass)),
                   hn::Add(load(down + x), load(down + x - stride)));
  }
  // Differences come first, which keeps the precision under very large weights.
  HWY_INLINE Vec times(const float* values, int x) const {
    const float* at = values + x;
    const Vec here = load(at);
    Vec sum = hn::Mul(here, splat(mass));
    sum = hn::MulAdd(load(right + x), hn::Sub(here, load(at + 1)), sum);
    sum = hn::MulAdd(load(right + x - 1), hn::Sub(here, load(at - 1)), sum);
    sum = hn::MulAdd(load(down + x), hn::Sub(here, load(at + stride)), sum);
    return hn::MulAdd(load(down + x - stride), hn::Sub(here, load(at - stride)), sum);
  }

  const float* right;
  const float* down;
  ptrdiff_t stride;
  float mass;
};

Level coarsen(const Level& fine, const Context& context) {
  Level coarse(divide_up(fine.width, 2), divide_up(fine.height, 2), fine.mass);
  coarse.mass *= static_cast<float>(fine.width) / coarse.width * fine.height / coarse.height;
  context.for_rows(fine.width, coarse.height, [&](int y) {
    for (int x = 0; x < coarse.width; ++x) {
      coarse.right.row(y)[x] =
          kCoarseTies * (fine.right.row(2 * y)[2 * x + 1] + fine.right.row(2 * y + 1)[2 * x + 1]);
      coarse.down.row(y)[x] =
          kCoarseTies * (fine.down.row(2 * y + 1)[2 * x] + fine.down.row(2 * y + 1)[2 * x + 1]);
    }
  });
  return coarse;
}

class Solver {
 public:
  Solver(const Plane& weights, const Context& context)
      : context_(context.quiet()),
        width_(weights.width()),
        height_(weights.height()),
        direction_(width_, height_),
        sums_(height_) {
    Level& top = levels_.emplace_back(width_, height_, 1.0F);
    float largest = 0;
    for (int y = 0; y < height_; ++y) {
      std::copy_n(weights.row(y), width_ - 1, top.right.row(y));
      if (y + 1 < height_) std::copy_n(weights.row(y), width_, top.down.row(y));
      largest = std::max(largest, *std::max_element(weights.row(y), weights.row(y) + width_));
    }
    // Once the data term rivals the ties, the sweeps alone are a good solver.
    for (;
         largest > levels_.back().mass && std::max(levels_.back().width, levels_.back().height) > 1;
         largest *= 2 * kCoarseTies) {
      levels_.push_back(coarsen(levels_.back(), context_));
    }
  }

  int solve(Plane& plane, const Context& progress) {
    Level& top = levels_.front();
    Field& residual = top.target;
    Field& product = top.spare;
    // Starting from s = f, the residual is f − A f.
    rows(top, [&](int y) { std::copy_n(plane.row(y), width_, direction_.row(y)); });
    rows(top, [&](int y) HWY_ATTR {
      const WlsStencil matrix(top, y);
      const float* f = direction_.row(y);
      for (int x = 0; x < width_; x += lanes())
        store(hn::Sub(load(f + x), matrix.times(f, x)), residual.row(y) + x);
    });

    const double enough = std::pow(kWlsTolerance, 2) * width_ * height_;
    double first = 0;
    double previous = 0;
    double longest_step = 1;
    for (int iteration = 0;; ++iteration) {
      cycle(0);
      const double energy = total([&](int y, int x) HWY_ATTR {
        return hn::Mul(load(residual.row(y) + x), load(top.solution.row(y) + x));
      });
      // Long steps show that the V-cycle misses some errors, and so underrates what is left.
      if (!(energy * longest_step * longest_step > enough) || iteration == kMostIterations)
        return iteration;
      if (iteration == 0) first = energy;
      progress.checkpoint(std::min(1.0, std::log(first / energy) / std::log(first / enough)));

      const auto turn = static_cast<float>(iteration == 0 ? 0 : energy / previous);
      rows(top, [&](int y) HWY_ATTR {
        float* p = direction_.row(y);
        const float* z = top.solution.row(y);
        for (int x = 0; x < width_; x += lanes())
          store(hn::MulAdd(splat(turn), load(p + x), load(z + x)), p + x);
      });
      const double curvature = total([&](int y, int x) HWY_ATTR {
        const Vec value = WlsStencil(top, y).times(direction_.row(y), x);
        store(value, product.row(y) + x);
        return hn::Mul(value, load(direction_.row(y) + x));
      });
      const auto step = static_cast<float>(energy / curvature);
      rows(top, [&](int y) HWY_ATTR {
        float* s = plane.row(y);
        float* r = residual.row(y);
        const float* p = direction_.row(y);
        const float* q = product.row(y);
        for (int x = 0; x < width_; x += lanes()) {
          store(hn::MulAdd(splat(step), load(p + x), load(s + x)), s + x);
          store(hn::NegMulAdd(splat(step), load(q + x), load(r + x)), r + x);
        }
      });
      previous = energy;
      longest_step = std::max<double>(longest_step, step);
    }
  }

 private:
  void rows(const Level& level, const std::function<void(int)>& task) const {
    context_.for_rows(level.width, level.height, task);
  }

  // Row by row, so that the sum does not depend on the threads.
  template <class Term>
  double total(Term term) {
    rows(levels_.front(), [&](int y) HWY_ATTR {
      Vec sum = splat(0);
      for (int x = 0, width = width_; x < width; x += lanes()) sum = hn::Add(sum, term(y, x));
      sums_[y] = sum_of_lanes(sum);
    });
    return std::accumulate(sums_.begin(), sums_.end(), 0.0);
  }

  // One damped Jacobi sweep from `from`, or from zero.
  void sweep(const Level& level, const Field* from, float factor, Field& to) const {
    rows(level, [&](int y) HWY_ATTR {
      const WlsStencil matrix(level, y);
      const float* target = level.target.row(y);
      const float* in = from == nullptr ? nullptr : from->row(y);
      float* out = to.row(y);
      for (int x = 0, width = level.width; x < width; x += lanes()) {
        const Vec scale = hn::Div(splat(factor), matrix.diagonal(x));
        store(in == nullptr
                  ? hn::Mul(scale, load(target + x))
                  : hn::MulAdd(scale, hn::Sub(load(target + x), matrix.times(in, x)), load(in + x)),
              out + x);
      }
    });
  }

  // The coarse target is the fine residual, summed over 2×2 blocks.
  void restrict_residual(const Level& fine, Level& coarse) const {
    context_.for_rows(2 * fine.width, coarse.height, [&](int y) HWY_ATTR {
      const WlsStencil upper(fine, 2 * y);
      const WlsStencil lower(fine, 2 * y + 1);
      HWY_ALIGN float pair[2 * kMaxLanes];
      for (int x = 0; x < coarse.width; x += lanes()) {
        for (int half = 0; half < 2; ++half) {
          const int at = 2 * x + half * lanes();
          const Vec targets =
              hn::Add(load(fine.target.row(2 * y) + at), load(fine.target.row(2 * y + 1) + at));
          store(hn::Sub(targets, hn::Add(upper.times(fine.solution.row(2 * y), at),
                                         lower.times(fine.solution.row(2 * y + 1), at))),
                pair + half * lanes());
        }
        Vec even, odd;
        hn::LoadInterleaved2(Floats(), pair, even, odd);
        store(hn::Add(even, odd), coarse.target.row(y) + x);
      }
    });
  }

  void add_correction(const Level& coarse, Level& fine) const {
    rows(fine, [&](int y) HWY_ATTR {
      float* to = fine.solution.row(y);
      const float* from = coarse.solution.row(y / 2);
      for (int x = 0, width = coarse.width; x < width; x += lanes()) {
        Vec even, odd;
        hn::LoadInterleaved2(Floats(), to + 2 * x, even, odd);
        hn::StoreInterleaved2(hn::Add(even, load(from + x)), hn::Add(odd, load(from + x)), Floats(),
                              to + 2 * x);
      }
      std::fill(to + fine.width, to + 2 * coarse.width, 0.0F);
    });
  }

  // solution ≈ A⁻¹ target. The sweeps after mirror those before, as conjugate gradients need.
  void cycle(size_t index) {
    Level& level = levels_[index];
    sweep(level, nullptr, kFirstSweep, level.spare);
    sweep(level, &level.spare, kSecondSweep, level.solution);
    if (index + 1 < levels_.size()) {
      restrict_residual(level, levels_[index + 1]);
      cycle(index + 1);
      add_correction(levels_[index + 1], level);
    }
    sweep(level, &level.solution, kSecondSweep, level.spare);
    sweep(level, &level.spare, kFirstSweep, level.solution);
  }

  Context context_;
  int width_;
  int height_;
  std::vector<Level> levels_;
  Field direction_;
  std::vector<double> sums_;
};

}  // namespace

void weigh_row(float* row, int width, float scale, float alpha, float floor) {
  for (int x = 0; x < width; x += lanes()) {
    const Vec asymmetry = hn::Max(first_lanes(load(row + x), width - x), splat(1e-20F));
    store(hn::Div(splat(scale), hn::Add(power(asymmetry, alpha), splat(floor))), row + x);
  }
}

int solve_channels(const Plane& weights, Image& image, const Context& context) {
  Solver solver(weights, context);
  int most = 0;
  for (int c = 0; c < image.channels(); ++c) {
    most = std::max(most, solver.solve(image[c], context.step(c, image.channels())));
  }
  return most;
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(weigh_row);
HWY_EXPORT(solve_channels);

void weigh_ties(Plane& plane, float scale, float alpha, float floor, const Context& context) {
  context.for_rows(plane.width(), plane.height(), [&](int y) {
    HWY_DYNAMIC_DISPATCH(weigh_row)(plane.row(y), plane.width(), scale, alpha, floor);
  });
}

int solve_wls(const Plane& weights, Image& image, const Context& context) {
  return HWY_DYNAMIC_DISPATCH(solve_channels)(weights, image, context);
}

}  // namespace strata
#endif
