#include "common/methods/spectral/flow.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <span>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/methods/spectral/flow.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

#ifndef STRATA_SPECTRAL_FLOW_SHARED
#define STRATA_SPECTRAL_FLOW_SHARED
namespace strata {

// Some iterations of the solver. Iteration k covers the rows from top + k·slope to bottom −
// k·slope.
struct Wavefront {
  std::span<Flow::Channel> channels;
  int width, height;
  int top, bottom, slope;
  float step;
  float relaxation;
  std::span<const float> paces;  // Before each iteration, and after the last.
  std::span<double> gaps;        // Each row's is added.
};

}  // namespace strata
#endif

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

// Calls body(x, put) for the vectors that cover [begin, end). put(value, to) stores inside only
// that.
template <class Body>
HWY_INLINE void for_vectors(int begin, int end, Body body) {
  const auto partly = [&](int x) HWY_ATTR {
    const auto inside = hn::AndNot(hn::FirstN(Floats(), std::max(0, begin - x)),
                                   hn::FirstN(Floats(), std::min(lanes(), end - x)));
    body(x, [&](Vec value, float* to)
                HWY_ATTR { store(hn::IfThenElse(inside, value, load(to)), to); });
  };
  int x = begin - begin % lanes();
  if (x < begin) {
    partly(x);
    x += lanes();
  }
  for (; x + lanes() <= end; x += lanes())
    body(x, [](Vec value, float* to) HWY_ATTR { store(value, to); });
  if (x < end) partly(x);
}

// The steps of the solver along part of a row.
template <int kChannels>
class Steps {
 public:
  Steps(std::span<Flow::Channel> channels, int width, int height)
      : stride_(channels[0].u.stride()), width_(width), height_(height) {
    for (int c = 0; c < kChannels; ++c) {
      Flow::Channel& one = channels[c];
      at_[c] = {one.u.row(0), one.next.row(0), one.ahead.row(0), one.px.row(0), one.py.row(0)};
    }
  }

  // Moves `next` a share of the way to u + step · div p, and `ahead` by `lead` times the way.
  HWY_INLINE void primal(int y, int begin, int end, float step, float share, float lead) const {
    const ptrdiff_t stride = stride_;
    for (const Rows& planes : at_) {
      const Rows row = planes.moved(y * stride);
      for_vectors(begin, end, [&](int x, auto put) HWY_ATTR {
        const Vec now = load(row.next + x);
        const Vec divergence = hn::Add(hn::Sub(load(row.px + x), load(row.px + x - 1)),
                                       hn::Sub(load(row.py + x), load(row.py + x - stride)));
        const Vec way = hn::MulAdd(splat(step), divergence, hn::Sub(load(row.u + x), now));
        put(hn::MulAdd(splat(share), way, now), row.next + x);
        put(hn::MulAdd(splat(lead), way, now), row.ahead + x);
      });
    }
  }

  // Moves p along the gradient of `ahead`, projects it, and goes on past that.
  HWY_INLINE void dual(int y, int begin, int end, float rate, float relaxation) const {
    const ptrdiff_t below = y + 1 == height_ ? 0 : stride_;
    const int last = width_ - 1;
    std::array<Rows, kChannels> rows;
    for (int c = 0; c < kChannels; ++c) rows[c] = at_[c].moved(y * stride_);
    for_vectors(begin, end, [&](int x, auto put) HWY_ATTR {
      const Vec rate_x = first_lanes(splat(rate), last - x);
      std::array<Vec, kChannels> px, py;
      Vec squared = splat(0);
      for (int c = 0; c < kChannels; ++c) {
        const float* ahead = rows[c].ahead + x;
        px[c] = hn::MulAdd(rate_x, hn::Sub(load(ahead + 1), load(ahead)), load(rows[c].px + x));
        py[c] = hn::MulAdd(splat(rate), hn::Sub(load(ahead + below), load(ahead)),
                           load(rows[c].py + x));
        squared = hn::Add(squared, hn::MulAdd(px[c], px[c], hn::Mul(py[c], py[c])));
      }
      // The ball's radius is √channels, so that grey flows alike whether it has one channel or
      // three.
      const Vec shrink = inverse_root(hn::Max(hn::Mul(squared, splat(1.0F / kChannels)), splat(1)));
      const Vec onward = hn::Mul(shrink, splat(relaxation));
      for (int c = 0; c < kChannels; ++c) {
        put(hn::MulAdd(px[c], onward, hn::Mul(load(rows[c].px + x), splat(1 - relaxation))),
            rows[c].px + x);
        put(hn::MulAdd(py[c], onward, hn::Mul(load(rows[c].py + x), splat(1 - relaxation))),
            rows[c].py + x);
      }
    });
  }

  // The duality gap's main term: the sum of |∇next| − p·∇next, which is 0 at the solution.
  float gap(int y, int begin, int end) const {
    const ptrdiff_t below = y + 1 == height_ ? 0 : stride_;
    Vec sum = splat(0);
    for (int x = begin; x < end; x += lanes()) {
      Vec squared = splat(0), along = splat(0);
      for (const Rows& planes : at_) {
        const Rows at = planes.moved(y * stride_ + x);
        const Vec dx = first_lanes(hn::Sub(load(at.next + 1), load(at.next)), width_ - 1 - x);
        const Vec dy = hn::Sub(load(at.next + below), load(at.next));
        squared = hn::MulAdd(dx, dx, hn::MulAdd(dy, dy, squared));
        along = hn::MulAdd(dx, load(at.px), hn::MulAdd(dy, load(at.py), along));
      }
      sum = hn::Add(
          sum, first_lanes(hn::Sub(hn::Sqrt(hn::Mul(squared, splat(kChannels))), along), end - x));
    }
    return sum_of_lanes(sum);
  }

 private:
  struct Rows {
    float *u, *next, *ahead, *px, *py;
    HWY_INLINE Rows moved(ptrdiff_t by) const {
      return {u + by, next + by, ahead + by, px + by, py + by};
    }
  };

  std::array<Rows, kChannels> at_;
  ptrdiff_t stride_;
  int width_;
  int height_;
};

// The iterations travel down a strip together, each a row above and a pixel left of the one before,
// so that the pixels pass through the cache once for all of them.
template <int kChannels>
void run_strips(const Wavefront& wave) {
  // Wider strips, or more rows at a time, and a wave's pixels no longer stay in the cache.
  constexpr int kStripPixels = 256, kRows = 2;
  // Of the discrete gradient. The two step sizes' product may not pass its inverse.
  constexpr float kSquaredNorm = 8;
  const Steps<kChannels> steps(wave.channels, wave.width, wave.height);
  const int count = static_cast<int>(wave.paces.size()) - 1;
  const auto covers = [&wave](int y, int k, int lag) {
    const int first = wave.top + k * wave.slope - (wave.slope < 0 ? lag : 0);
    const int end = wave.bottom - k * wave.slope - (wave.slope > 0 ? lag : 0);
    return y >= 0 && y < wave.height && (wave.slope == 0 || (y >= first && y < end));
  };
  std::vector<std::array<float, 4>> rates(count);
  for (int k = 0; k < count; ++k) {
    const float share = wave.paces[k] / (1 + wave.paces[k]);
    // The last one is plain, so that p ends inside its ball and the gap means something.
    const float relaxation = k + 1 == count ? 1 : wave.relaxation;
    rates[k] = {relaxation * share, share * (1 + wave.paces[k + 1] / wave.paces[k]),
                1 / (kSquaredNorm * wave.step * wave.paces[k + 1]), relaxation};
  }
  for (int left = 0; left < wave.width; left += kStripPixels) {
    const auto begin = [&](int lag) { return std::max(0, left - lag); };
    const auto end = [&](int lag) {
      return left + kStripPixels < wave.width ? left + kStripPixels - lag : wave.width;
    };
    for (int front = wave.top - 1; front <= wave.bottom + (wave.slope < 0 ? 2 : 1) * count;
         front += kRows) {
      for (int k = 0; k < count; ++k) {
        for (int y = front - k; y < front - k + kRows; ++y) {
          if (covers(y, k, 0))
            steps.primal(y, begin(k), end(k), wave.step, rates[k][0], rates[k][1]);
          if (!covers(y - 1, k, 1)) continue;
          steps.dual(y - 1, begin(k + 1), end(k + 1), rates[k][2], rates[k][3]);
          if (k == count - 1) wave.gaps[y - 1] += steps.gap(y - 1, begin(count), end(count));
        }
      }
    }
  }
}

}  // namespace

void run_wave(const Wavefront& wave) {
  return wave.channels.size() == 1 ? run_strips<1>(wave) : run_strips<3>(wave);
}

// `ahead` becomes the low-pass u − t·uₜ, u takes its step, and `next` guesses at the same speed
// again.
void step_row(std::span<Flow::Channel> channels, int y, int width, float time, float step,
              float next_step) {
  for (Flow::Channel& channel : channels) {
    float *u = channel.u.row(y), *next = channel.next.row(y);
    for (int x = 0; x < width; x += lanes()) {
      const Vec after = load(next + x);
      const Vec change = hn::Sub(after, load(u + x));
      store(hn::NegMulAdd(splat(time / step), change, load(u + x)), channel.ahead.row(y) + x);
      store(after, u + x);
      store(hn::MulAdd(splat(next_step / step), change, after), next + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(run_wave);
HWY_EXPORT(step_row);

namespace {

// Longer waves overshoot.
constexpr int kLongestWaveIterations = 32;
// Past the expected end, a wave adds this small a part of what has been done.
constexpr int kDoneIterationsPerExtra = 8;
// Fewer than four longest waves' worth, and the wedges between the bands would meet.
constexpr int kBandRows = 4 * kLongestWaveIterations;
constexpr int kMostIterations = 20000;
// Of the last step's iterations. A step that is solved less far shows as a spike in the spectrum.
constexpr double kLeastShareOfLastStep = 7.0 / 8;
// A steady flow takes this many, and more for each unit of time over the tolerance. With fewer, a
// busy part of a photo would go on longer than a calm one.
constexpr int kSteadyLeastIterations = 10;
constexpr float kSteadyIterationsPerUnit = 0.6F;
// The first primal step size, as a share of the time step. More throws the warm start away.
constexpr float kFirstPace = 0.35F;
// The problem's convexity allows a decay of 2. A larger one is quicker at first, and then stalls.
constexpr int kHastyIterations = 80;
constexpr float kSafeDecay = 1.3F;
// How far the error that the gap bounds lies above the true one on photos.
constexpr double kBoundOverError = 1.2;

double time_at(int index) { return index == 0 ? 0 : component_time(index); }

}  // namespace

Flow::Flow(const Image& image, float tolerance, const Pacing& pacing, const Context& context)
    : width_(image.width()),
      height_(image.height()),
      tolerance_(tolerance),
      pacing_(pacing),
      channels_(image.channels()) {
  constexpr std::array kFields{&Channel::u, &Channel::next, &Channel::ahead, &Channel::px,
                               &Channel::py};
  constexpr int kCount = kFields.size(), kCopies = 3;
  context.for_each(image.channels() * kCount, [&](int i, int /*worker*/) {
    Field& field = channels_[i / kCount].*kFields[i % kCount] = Field(width_, height_);
    for (int y = 0; i % kCount < kCopies && y < height_; ++y)
      std::copy_n(image[i / kCount].row(y), width_, field.row(y));
  });
}

View Flow::low_pass(int channel) const {
  return {channels_[channel].ahead.row(0), channels_[channel].ahead.stride(), width_, height_};
}

void Flow::advance(const Context& context) {
  // Low-pass i needs the speed of the step that starts at tᵢ.
  for (; steps_ <= index_ + 1; ++steps_) {
    const auto time = static_cast<float>(time_at(steps_));
    const auto step = static_cast<float>(time_at(steps_ + 1) - time);
    const int least =
        std::max(static_cast<int>(last_iterations_ * kLeastShareOfLastStep),
                 pacing_.steady ? kSteadyLeastIterations +
                                      static_cast<int>(kSteadyIterationsPerUnit * time / tolerance_)
                                : 0);
    // An error in u shows in the low-pass t / step times as large.
    solve(step, tolerance_ * step / std::max(time, step), least, context.quiet());
    const auto next_step = static_cast<float>(time_at(steps_ + 2) - time_at(steps_ + 1));
    context.uninterruptible().for_rows(width_, height_, [&](int y) {
      HWY_DYNAMIC_DISPATCH(step_row)(channels_, y, width_, time, step, next_step);
    });
  }
  ++index_;
}

// Chambolle and Pock's accelerated primal-dual method, from the last step's p. Its u is a running
// average, and so has none of the ripples that dual methods leave and that t/step would magnify.
void Flow::solve(float step, float tolerance, int least, const Context& context) {
  std::vector<double> gaps(height_);
  const int bands = std::max(1, height_ / kBandRows);
  const auto border = [&](int band) { return static_cast<int>(int64_t{band} * height_ / bands); };

  float pace = kFirstPace;
  int done = 0;
  while (done < kMostIterations) {
    const int expected = std::max(least - done, pacing_.shortest_wave);
    const int count = std::max(divide_up(expected, divide_up(expected, kLongestWaveIterations)),
                               std::min(done / kDoneIterationsPerExtra, kLongestWaveIterations));
    std::vector<float> paces{pace};
    for (int k = 0; k < count; ++k) {
      const float decay =
          done + k < kHastyIterations ? pacing_.decay : std::min(pacing_.decay, kSafeDecay);
      paces.push_back(pace /= std::sqrt(1 + decay * pace));
    }
    std::ranges::fill(gaps, 0);
    const auto wave = [&](int top, int bottom, int slope) {
      HWY_DYNAMIC_DISPATCH(run_wave)
      ({channels_, width_, height_, top, bottom, slope, step, pacing_.relaxation, paces, gaps});
    };
    // Each band does the part that needs no other band, and then the wedges between are filled in.
    context.for_each(
        bands, [&](int band, int) { wave(border(band), border(band + 1), bands > 1 ? 1 : 0); });
    if (bands > 1)
      context.for_each(bands + 1, [&](int band, int) { wave(border(band), border(band), -1); });
    done += count;
    iterations_ += count;

    const double values =
        static_cast<double>(width_) * height_ * static_cast<double>(channels_.size());
    const double error =
        std::sqrt(step * std::accumulate(gaps.begin(), gaps.end(), 0.0) / values) / kBoundOverError;
    if (!(error > tolerance) && done >= least) break;
  }
  last_iterations_ = done;
}

}  // namespace strata
#endif
