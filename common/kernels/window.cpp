#include "common/kernels/window.h"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/window.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

// A long window is `runs` precomputed runs of `run` pixels, then single pixels from `rest` on.
struct Split {
  explicit Split(int k)
      : run(k <= 11 ? 0 : static_cast<int>(std::sqrt(k))),
        runs(run == 0 ? 0 : k / run),
        rest(run * runs) {}
  int run;
  int runs;
  int rest;
};

// `count` rows of floats, `step` apart.
struct Taps {
  const float* first;
  ptrdiff_t step;
  int count;
};

struct Sum {
  HWY_INLINE Vec operator()(Vec a, Vec b) const { return hn::Add(a, b); }
};
struct Min {
  HWY_INLINE Vec operator()(Vec a, Vec b) const { return hn::Min(a, b); }
};
struct Max {
  HWY_INLINE Vec operator()(Vec a, Vec b) const { return hn::Max(a, b); }
};

// out = scale · (all of `head` and `tail`, combined). `head` is not empty.
template <class Op>
HWY_INLINE void combine(const Taps& head, const Taps& tail, int width, float scale, float* out) {
  const Op op;
  const int n = lanes();
  const Vec factor = splat(scale);
  int x = 0;
  // Four chains at once hide the operation's latency.
  for (; x + 3 * n < width; x += 4 * n) {
    const float* in = head.first + x;
    Vec a = load(in), b = load(in + n), c = load(in + 2 * n), d = load(in + 3 * n);
    const auto take = [&](const float* from) HWY_ATTR {
      a = op(a, load(from));
      b = op(b, load(from + n));
      c = op(c, load(from + 2 * n));
      d = op(d, load(from + 3 * n));
    };
    for (int i = 1; i < head.count; ++i) take(in + i * head.step);
    for (int i = 0; i < tail.count; ++i) take(tail.first + x + i * tail.step);
    store(hn::Mul(a, factor), out + x);
    store(hn::Mul(b, factor), out + x + n);
    store(hn::Mul(c, factor), out + x + 2 * n);
    store(hn::Mul(d, factor), out + x + 3 * n);
  }
  for (; x < width; x += n) {
    Vec a = load(head.first + x);
    for (int i = 1; i < head.count; ++i) a = op(a, load(head.first + x + i * head.step));
    for (int i = 0; i < tail.count; ++i) a = op(a, load(tail.first + x + i * tail.step));
    store(hn::Mul(a, factor), out + x);
  }
}

template <class Op>
void reduce(const View& in, int k, float scale, WindowFilter::Scratch& scratch, Plane& out) {
  constexpr Taps kNone{nullptr, 0, 0};
  const Split split(k);
  out.reshape(in.width - k + 1, in.height - k + 1);
  scratch.lines.reshape(in.width, 2);
  float* line = scratch.lines.row(0);
  if (split.run == 0) {
    for (int y = 0; y < out.height(); ++y) {
      combine<Op>({in.row(y), in.stride, k}, kNone, in.width, 1, line);
      combine<Op>({line, 1, k}, kNone, out.width(), scale, out.row(y));
    }
    return;
  }
  Plane& runs = scratch.runs;
  runs.reshape(in.width, in.height - split.run + 1);
  for (int y = 0; y < runs.height(); ++y) {
    combine<Op>({in.row(y), in.stride, split.run}, kNone, in.width, 1, runs.row(y));
  }
  float* line_runs = scratch.lines.row(1);
  const int singles = k - split.rest;
  for (int y = 0; y < out.height(); ++y) {
    combine<Op>({runs.row(y), split.run * runs.stride(), split.runs},
                {in.row(y + split.rest), in.stride, singles}, in.width, 1, line);
    combine<Op>({line, 1, split.run}, kNone, in.width - split.run + 1, 1, line_runs);
    combine<Op>({line_runs, split.run, split.runs}, {line + split.rest, 1, singles}, out.width(),
                scale, out.row(y));
  }
}

// Minima with their offsets. The planes have one stride; `offsets` may be null for all zero.
struct Minima {
  View values;
  const float* offsets;
};

// The first minimum of the candidates 0, spacing, 2 · spacing, … and `last` steps of (dx, dy) away.
// Each step adds `offset_step` to the offset.
void pick(const Minima& in, int dx, int dy, int offset_step, int spacing, int last, Plane& out,
          Plane& offsets) {
  const Ints ints;
  const ptrdiff_t unit = dx + dy * in.values.stride;
  out.reshape(in.values.width - dx * last, in.values.height - dy * last);
  offsets.reshape(out.width(), out.height());
  for (int y = 0; y < out.height(); ++y) {
    for (int x = 0; x < out.width(); x += lanes()) {
      const ptrdiff_t start = y * in.values.stride + x;
      const auto offset_at = [&](int i) HWY_ATTR {
        const auto along = hn::Set(ints, i * offset_step);
        if (in.offsets == nullptr) return hn::BitCast(Floats(), along);
        const auto inner = hn::BitCast(ints, load(in.offsets + start + i * unit));
        return hn::BitCast(Floats(), hn::Add(inner, along));
      };
      Vec best = load(in.values.origin + start);
      Vec where = offset_at(0);
      for (int next = spacing; next < last + spacing; next += spacing) {
        const int i = std::min(next, last);
        const Vec value = load(in.values.origin + start + i * unit);
        where = hn::IfThenElse(hn::Lt(value, best), offset_at(i), where);
        best = hn::Min(value, best);
      }
      store(best, out.row(y) + x);
      store(where, offsets.row(y) + x);
    }
  }
}

void pick_along(const Minima& in, int k, int dx, int dy, int offset_step,
                WindowFilter::Scratch& scratch, Plane& out, Plane& offsets) {
  const int run = Split(k).run;
  if (run == 0) return pick(in, dx, dy, offset_step, 1, k - 1, out, offsets);
  pick(in, dx, dy, offset_step, 1, run - 1, scratch.runs, scratch.run_offsets);
  pick({scratch.runs.view(), scratch.run_offsets.row(0)}, dx, dy, offset_step, run, k - run, out,
       offsets);
}

}  // namespace

void window_sum(const View& in, int k, float scale, WindowFilter::Scratch& scratch, Plane& out) {
  reduce<Sum>(in, k, scale, scratch, out);
}

void window_min(const View& in, int k, WindowFilter::Scratch& scratch, Plane& out) {
  reduce<Min>(in, k, 1, scratch, out);
}

void window_max(const View& in, int k, WindowFilter::Scratch& scratch, Plane& out) {
  reduce<Max>(in, k, 1, scratch, out);
}

void window_arg_min(const View& in, int k, int stride, WindowFilter::Scratch& scratch, Plane& out,
                    Plane& offsets) {
  pick_along({in, nullptr}, k, 1, 0, 1, scratch, scratch.across, scratch.across_offsets);
  pick_along({scratch.across.view(), scratch.across_offsets.row(0)}, k, 0, 1, stride, scratch, out,
             offsets);
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(window_sum);
HWY_EXPORT(window_min);
HWY_EXPORT(window_max);
HWY_EXPORT(window_arg_min);

void WindowFilter::mean(const View& in, int k, Plane& out) {
  HWY_DYNAMIC_DISPATCH(window_sum)(in, k, 1.0F / static_cast<float>(k * k), scratch_, out);
}

void WindowFilter::sum(const View& in, int k, Plane& out) {
  HWY_DYNAMIC_DISPATCH(window_sum)(in, k, 1, scratch_, out);
}

void WindowFilter::min(const View& in, int k, Plane& out) {
  HWY_DYNAMIC_DISPATCH(window_min)(in, k, scratch_, out);
}

void WindowFilter::max(const View& in, int k, Plane& out) {
  HWY_DYNAMIC_DISPATCH(window_max)(in, k, scratch_, out);
}

void WindowFilter::arg_min(const View& in, int k, int stride, Plane& out, Plane& offsets) {
  HWY_DYNAMIC_DISPATCH(window_arg_min)(in, k, stride, scratch_, out, offsets);
}

}  // namespace strata
#endif
