#include "common/edges/channels.h"

#include <algorithm>
#include <array>

#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/edges/channels.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

// For the channel that changes most: the gradient's magnitude, and the cosine and sine of twice its
// angle. `padded` has a margin of 1.
void strongest_gradient(const Image& padded, Image& out) {
  out.reshape(padded.width() - 2, padded.height() - 2, 3);
  const ptrdiff_t stride = padded[0].stride();
  const int width = out.width();
  for (int y = 0; y < out.height(); ++y) {
    for (int x = 0; x < width; x += lanes()) {
      Vec best = splat(1e-12F), gx = splat(0), gy = splat(0);
      for (const Plane& plane : padded) {
        const float* at = plane.row(y + 1) + x + 1;
        const Vec dx = hn::Sub(load(at + 1), load(at - 1));
        const Vec dy = hn::Sub(load(at + stride), load(at - stride));
        const Vec squared = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
        const auto stronger = hn::Gt(squared, best);
        gx = hn::IfThenElse(stronger, dx, gx);
        gy = hn::IfThenElse(stronger, dy, gy);
        best = hn::IfThenElse(stronger, squared, best);
      }
      const Vec inverse = hn::Div(splat(1), best);
      store(hn::Mul(hn::Sqrt(best), splat(0.5F)), out[0].row(y) + x);
      store(hn::Mul(hn::MulSub(gx, gx, hn::Mul(gy, gy)), inverse), out[1].row(y) + x);
      store(hn::Mul(hn::Mul(hn::Add(gx, gx), gy), inverse), out[2].row(y) + x);
    }
  }
}

// The magnitude relative to what is `usual` around it, and its share in each of four directions.
void orient(const Image& gradient, const Plane& usual, Image& out) {
  out.reshape(usual.width(), usual.height(), 5);
  for (int y = 0; y < usual.height(); ++y) {
    for (int x = 0; x < usual.width(); x += lanes()) {
      const Vec magnitude =
          hn::Div(load(gradient[0].row(y) + x), hn::Add(load(usual.row(y) + x), splat(0.02F)));
      store(magnitude, out[0].row(y) + x);
      for (int axis = 1; axis <= 2; ++axis) {
        const Vec along = hn::Mul(magnitude, load(gradient[axis].row(y) + x));
        store(hn::Max(along, splat(0)), out[axis].row(y) + x);
        store(hn::Max(hn::Neg(along), splat(0)), out[axis + 2].row(y) + x);
      }
    }
  }
}

void halve(const Image& in, Image& out) {
  out.reshape(in.width() / 2, in.height() / 2, in.channels());
  const int width = out.width();
  for (int c = 0; c < in.channels(); ++c) {
    for (int y = 0; y < out.height(); ++y) {
      for (int x = 0; x < width; x += lanes()) {
        Vec a, b, e, f;
        hn::LoadInterleaved2(Floats(), in[c].row(2 * y) + 2 * x, a, b);
        hn::LoadInterleaved2(Floats(), in[c].row(2 * y + 1) + 2 * x, e, f);
        store(hn::Mul(hn::Add(hn::Add(a, b), hn::Add(e, f)), splat(0.25F)), out[c].row(y) + x);
      }
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(strongest_gradient);
HWY_EXPORT(orient);
HWY_EXPORT(halve);

namespace {

constexpr int kStride = Channels::kLargestWidth / 2;
static_assert(kStride % (2 * kMaxLanes) == kMaxLanes, "a Plane would pad these rows");

Image oriented_gradient(const Image& luv) {
  Image gradient;
  HWY_DYNAMIC_DISPATCH(strongest_gradient)(crop(luv, luv.bounds().grown(1)), gradient);
  Image out;
  HWY_DYNAMIC_DISPATCH(orient)(gradient, gaussian_blur(gradient[0], 2, Context()), out);
  return out;
}

Image halved(const Image& image) {
  Image out;
  HWY_DYNAMIC_DISPATCH(halve)(image, out);
  return out;
}

}  // namespace

Channels::Feature Channels::feature(int index) {
  const auto offset = [](int row, int x, int y) { return (y * kRows + row) * kStride + x; };
  constexpr int kSide = kPatchSide / 2;
  if (index < kLookUps) {
    const int place = index / kCount;
    return {offset(index % kCount, place % kSide, place / kSide), offset(2 * kCount, 0, 0)};
  }
  int first = 1;
  int second = (index - kLookUps) / kCount;
  for (; second >= first; ++first) second -= first;
  constexpr std::array kCentres{1, 4, 7, 11, 14};
  const int row = kCount + (index - kLookUps) % kCount;
  return {offset(row, kCentres[first % 5], kCentres[first / 5]),
          offset(row, kCentres[second % 5], kCentres[second / 5])};
}

void Channels::add(int channel, const Plane& plane) {
  for (const auto& [row, sigma] : {std::pair{channel, 0.65F}, {kCount + channel, 2.0F}}) {
    const Plane blurred = gaussian_blur(plane, sigma, Context());
    for (int y = 0; y < plane.height(); ++y) {
      std::copy_n(blurred.row(y), plane.width(), stack_.row(y * kRows + row));
    }
  }
}

void Channels::compute(const Image& luv) {
  const Image half = halved(luv);
  stack_.reshape(kStride, half.height() * kRows);
  for (int y = 0; y < half.height(); ++y) {
    // Grey has no u* and v*.
    for (const int row : {1, 2, kCount + 1, kCount + 2, 2 * kCount}) {
      std::fill_n(stack_.row(y * kRows + row), half.width(), 0.0F);
    }
  }
  for (int c = 0; c < half.channels(); ++c) add(c, half[c]);
  int channel = 3;
  for (const Plane& plane : halved(oriented_gradient(luv))) add(channel++, plane);
  for (const Plane& plane : oriented_gradient(half)) add(channel++, plane);
}

}  // namespace strata
#endif
