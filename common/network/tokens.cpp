#include "common/network/tokens.h"

#include <cmath>

#include "common/image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/network/tokens.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

void add_tokens(const View& tokens, const View& other, Plane& out) {
  for (int y = 0; y < tokens.height; ++y) {
    const float *row = tokens.row(y), *added = other.row(other.height == 1 ? 0 : y);
    float* to = out.row(y);
    for (int x = 0, width = tokens.width; x < width; x += lanes())
      store(hn::Add(load(row + x), load(added + x)), to + x);
  }
}

void normalise_tokens(const View& tokens, const LayerNorm& norm, Plane& out) {
  const int width = tokens.width;
  const float *gains = norm.terms.row(0), *biases = norm.terms.row(1);
  const float share = 1 / static_cast<float>(width);
  for (int y = 0; y < tokens.height; ++y) {
    const float* row = tokens.row(y);
    Vec sum = splat(0), square = sum;
    for (int x = 0; x < width; x += lanes())
      sum = hn::Add(sum, first_lanes(load(row + x), width - x));
    const Vec mean = splat(share * sum_of_lanes(sum));
    for (int x = 0; x < width; x += lanes()) {
      const Vec off = first_lanes(hn::Sub(load(row + x), mean), width - x);
      square = hn::MulAdd(off, off, square);
    }
    const Vec scale = splat(1 / std::sqrt(share * sum_of_lanes(square) + norm.epsilon));
    float* to = out.row(y);
    for (int x = 0; x < width; x += lanes())
      store(hn::MulAdd(hn::Mul(hn::Sub(load(row + x), mean), scale), load(gains + x),
                       load(biases + x)),
            to + x);
  }
}

// The logit of Φ is nearly an odd polynomial, as far as Φ differs from 0 and 1.
void apply_gelu(Plane& tokens) {
  constexpr float kFarthest = 7;
  for (int y = 0; y < tokens.height(); ++y) {
    float* row = tokens.row(y);
    for (int x = 0, width = tokens.width(); x < width; x += lanes()) {
      const Vec value = load(row + x),
                near = hn::Min(hn::Max(value, splat(-kFarthest)), splat(kFarthest)),
                square = hn::Mul(near, near);
      const Vec series = hn::MulAdd(square, hn::MulAdd(square, splat(7.03e-4F), splat(-0.07401F)),
                                    splat(-1.59502F));
      store(hn::Div(value, hn::Add(splat(1), exponential(hn::Mul(near, series)))), row + x);
    }
  }
}

void apply_relu(Plane& tokens) {
  for (int y = 0; y < tokens.height(); ++y) {
    float* row = tokens.row(y);
    for (int x = 0; x < tokens.width(); x += lanes())
      store(hn::Max(load(row + x), splat(0)), row + x);
  }
}

void apply_softmax(Plane& scores, float gain) {
  const int width = scores.width();
  for (int y = 0; y < scores.height(); ++y) {
    float* row = scores.row(y);
    std::fill(row + width, row + round_up(width, lanes()), -INFINITY);
    Vec most = load(row), sum = splat(0);
    for (int x = lanes(); x < width; x += lanes()) most = hn::Max(most, load(row + x));
    const Vec shift = hn::Mul(hn::MaxOfLanes(Floats(), most), splat(gain));
    for (int x = 0; x < width; x += lanes()) {
      // A smaller one counts for nothing, and its square would be a denormal.
      constexpr float kLeastExponent = -25;
      const Vec value = exponential(
          hn::Max(hn::MulSub(load(row + x), splat(gain), shift), splat(kLeastExponent)));
      sum = hn::Add(sum, value);
      store(value, row + x);
    }
    const Vec scale = splat(1 / sum_of_lanes(sum));
    for (int x = 0; x < width; x += lanes()) store(hn::Mul(load(row + x), scale), row + x);
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(add_tokens);
HWY_EXPORT(normalise_tokens);
HWY_EXPORT(apply_gelu);
HWY_EXPORT(apply_relu);
HWY_EXPORT(apply_softmax);

Plane copy_of(const View& tokens) {
  Plane out(tokens.width, tokens.height);
  paste(tokens, out, 0, 0);
  return out;
}

Plane sum_of(const View& tokens, const View& other) {
  Plane out(tokens.width, tokens.height);
  HWY_DYNAMIC_DISPATCH(add_tokens)(tokens, other, out);
  return out;
}

Plane LayerNorm::operator()(const View& tokens) const {
  Plane out(tokens.width, tokens.height);
  HWY_DYNAMIC_DISPATCH(normalise_tokens)(tokens, *this, out);
  return out;
}

Plane gelu(Plane tokens) {
  HWY_DYNAMIC_DISPATCH(apply_gelu)(tokens);
  return tokens;
}

Plane relu(Plane tokens) {
  HWY_DYNAMIC_DISPATCH(apply_relu)(tokens);
  return tokens;
}

Plane softmax(Plane scores, float gain) {
  HWY_DYNAMIC_DISPATCH(apply_softmax)(scores, gain);
  return scores;
}

void for_batches(int count, const Context& context,
                 const std::function<void(int first, int rows)>& task) {
  // Any fewer, and the weights would come from memory too slowly.
  constexpr int kRows = 48;
  context.for_each(divide_up(count, kRows), [&](int index, int /*worker*/) {
    task(index * kRows, std::min(kRows, count - index * kRows));
  });
}

Plane from_batches(int width, int count, const Context& context,
                   const std::function<Plane(int first, int rows)>& task) {
  Plane out(width, count);
  for_batches(count, context,
              [&](int first, int rows) { paste(task(first, rows).view(), out, 0, first); });
  return out;
}

}  // namespace strata
#endif
