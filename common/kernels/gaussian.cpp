#include "common/kernels/gaussian.h"

#include <cmath>
#include <span>

#include "common/image/pointwise.h"
#include "common/image/tiling.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/kernels/gaussian.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

// Convolves with a symmetric kernel whose taps lie (dx, dy) apart.
void convolve_along(const View& in, std::span<const float> weights, int dx, int dy, Plane& out) {
  const int reach = static_cast<int>(weights.size()) - 1;
  const ptrdiff_t step = dx + dy * in.stride;
  const int n = lanes();
  out.reshape(in.width - 2 * reach * dx, in.height - 2 * reach * dy);
  const int width = out.width();
  for (int y = 0; y < out.height(); ++y) {
    const float* row = in.row(y) + reach * step;
    float* to = out.row(y);
    const auto add_tap = [&](int x, int i, Vec sum) HWY_ATTR {
      const Vec pair = hn::Add(load(row + x - i * step), load(row + x + i * step));
      return hn::MulAdd(pair, splat(weights[i]), sum);
    };
    const auto centre = [&](int x) HWY_ATTR { return hn::Mul(load(row + x), splat(weights[0])); };
    int x = 0;
    // Four chains at once hide the addition's latency.
    for (; x + 3 * n < width; x += 4 * n) {
      Vec a = centre(x), b = centre(x + n), c = centre(x + 2 * n), d = centre(x + 3 * n);
      for (int i = 1; i <= reach; ++i) {
        a = add_tap(x, i, a);
        b = add_tap(x + n, i, b);
        c = add_tap(x + 2 * n, i, c);
        d = add_tap(x + 3 * n, i, d);
      }
      store(a, to + x);
      store(b, to + x + n);
      store(c, to + x + 2 * n);
      store(d, to + x + 3 * n);
    }
    for (; x < width; x += n) {
      Vec sum = centre(x);
      for (int i = 1; i <= reach; ++i) sum = add_tap(x, i, sum);
      store(sum, to + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(convolve_along);

GaussianFilter::GaussianFilter(float sigma) {
  if (sigma > 4) spacing_ = static_cast<int>(std::lround(std::sqrt(1.5F * sigma)));
  // The fine taps make a triangle, that is two boxes, which interpolates between the others.
  const double coarse_variance = sigma * sigma - (spacing_ * spacing_ - 1) / 6.0;
  const int reach = static_cast<int>(std::ceil(3 * sigma / static_cast<float>(spacing_)));
  double total = 0;
  for (int i = 0; i <= reach; ++i) {
    weights_.push_back(
        i == 0 ? 1
               : static_cast<float>(std::exp(-std::pow(i * spacing_, 2) / (2 * coarse_variance))));
    total += (i == 0 ? 1 : 2) * weights_.back();
  }
  for (float& weight : weights_) weight = static_cast<float>(weight / total);
}

void GaussianFilter::apply(const View& in, Plane& out) {
  const auto convolve = HWY_DYNAMIC_DISPATCH(convolve_along);
  convolve(in, weights_, 0, spacing_, first_);
  convolve(first_.view(), weights_, spacing_, 0, spacing_ == 1 ? out : second_);
  if (spacing_ == 1) return;
  std::vector<float> triangle(spacing_);
  for (int i = 0; i < spacing_; ++i) {
    triangle[i] = static_cast<float>(spacing_ - i) / static_cast<float>(spacing_ * spacing_);
  }
  convolve(second_.view(), triangle, 0, 1, first_);
  convolve(first_.view(), triangle, 1, 0, out);
}

Plane gaussian_blur(const Plane& plane, float sigma, const Context& context) {
  struct Worker {
    GaussianFilter filter;
    Plane padded;
    Plane blurred;
  };
  auto workers = per_thread<Worker>(context, [sigma] { return Worker{GaussianFilter(sigma)}; });
  const int margin = workers[0].filter.margin();
  Plane out(plane.width(), plane.height());
  for_tiles(plane.bounds(), tile_side(margin), context, [&](const Rect& tile, int index) {
    Worker& worker = workers[index];
    copy_mirrored(plane, tile.grown(margin), worker.padded);
    worker.filter.apply(worker.padded.view(), worker.blurred);
    paste(worker.blurred.view(), out, tile.x, tile.y);
  });
  return out;
}

Image gaussian_blur(const Image& image, float sigma, const Context& context) {
  Image out(0, 0, image.channels());
  for (int c = 0; c < image.channels(); ++c) {
    out[c] = gaussian_blur(image[c], sigma, context.step(c, image.channels()));
  }
  return out;
}

Image gaussian_blur_by(const Image& image, const Plane& sigma, const Context& context) {
  const auto [least, most] = range_of(sigma);
  const Plane octave = transform(
      context, [least = least](float own) { return std::log2(own / least); }, sigma);
  Image out = image_like(image);
  for (Plane& plane : out) plane.fill(0);
  for (int step = 0; least * static_cast<float>(1 << step) < 2 * most; ++step) {
    const auto add = [step](float sum, float value, float own) {
      return sum + value * std::max(0.0F, 1 - std::abs(own - static_cast<float>(step)));
    };
    for (int c = 0; c < image.channels(); ++c) {
      transform_into(out[c], context, add, out[c],
                     gaussian_blur(image[c], least * static_cast<float>(1 << step), context),
                     octave);
    }
  }
  return out;
}

}  // namespace strata
#endif
