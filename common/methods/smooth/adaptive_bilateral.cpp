#include "common/methods/smooth/adaptive_bilateral.h"

#include <cmath>
#include <vector>

#include "common/image/tiling.h"
#include "common/kernels/bilateral.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/methods/smooth/adaptive_bilateral.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

// Adds sign · (p² + q²) to sums[0] and sign · 2pq to sums[1].
void add_moments(const View& p, const View& q, float sign, Image& sums) {
  for (int y = 0; y < p.height; ++y) {
    float* squares = sums[0].row(y);
    float* products = sums[1].row(y);
    for (int x = 0; x < p.width; x += lanes()) {
      const Vec a = load(p.row(y) + x);
      const Vec b = load(q.row(y) + x);
      store(hn::MulAdd(hn::MulAdd(a, a, hn::Mul(b, b)), splat(sign), load(squares + x)),
            squares + x);
      store(hn::MulAdd(hn::Mul(a, b), splat(2 * sign), load(products + x)), products + x);
    }
  }
}

// Eq. 2, from σp² + σq² and 2σpq.
void descriptor_from(const Image& moments, float floor, const Rect& tile, Plane& out) {
  for (int y = 0; y < tile.height; ++y) {
    for (int x = 0; x < tile.width; x += lanes()) {
      const Vec variances = hn::Add(hn::Max(load(moments[0].row(y) + x), splat(0)), splat(floor));
      const Vec covariance = hn::Abs(hn::Add(load(moments[1].row(y) + x), splat(floor)));
      store(hn::Max(hn::Sub(splat(1), hn::Div(covariance, variances)), splat(0)),
            out.row(tile.y + y) + tile.x + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(add_moments);
HWY_EXPORT(descriptor_from);

namespace {

BilateralWindow bilateral_window(const AdaptiveBilateralOptions& options, int channels,
                                 int iteration) {
  // The first pass is guided by the texture itself, and needs the most taps. Past a size of 71 it
  // gets fewer than it could use, to bound the cost.
  const int first_cells = options.radius <= 35 ? 21 : 17;
  return {.radius = options.radius,
          .sigma_space = options.sigma_space,
          .sigma_range = options.sigma_range * std::sqrt(static_cast<float>(channels)),
          .sigma_texture = options.sigma_j,
          .most_cells = iteration > 0 ? 9 : first_cells};
}

// Computes TD, with the scratch memory of one thread.
class Describer {
 public:
  explicit Describer(const AdaptiveBilateralOptions& options)
      : radius_(options.radius), blur_(options.sigma_blur) {}

  int margin() const { return radius_ + blur_.margin(); }

  void describe(const Image& image, const Rect& tile, Plane& out) {
    const int window = 2 * radius_ + 1;
    const auto add = HWY_DYNAMIC_DISPATCH(add_moments);
    const auto start = [](Image& sums, const Rect& rect) {
      sums.reshape(rect.width, rect.height, 2);
      for (Plane& plane : sums) plane.fill(0);
    };
    start(pixel_moments_, tile.grown(radius_));
    blurred_.reshape(0, 0, image.channels());
    copy_mirrored(image, tile.grown(margin()), padded_);
    for (int c = 0; c < image.channels(); ++c) {
      blur_.apply(padded_[c].view(), blurred_[c]);
      add(padded_[c].view().inset(blur_.margin()), blurred_[c].view(), 1, pixel_moments_);
    }
    // A variance is the mean of the squares less the square of the mean.
    moments_.reshape(0, 0, 2);
    for (int i = 0; i < 2; ++i) window_.mean(pixel_moments_[i].view(), window, moments_[i]);
    for (int c = 0; c < image.channels(); ++c) {
      window_.mean(padded_[c].view().inset(blur_.margin()), window, mean_);
      window_.mean(blurred_[c].view(), window, blurred_mean_);
      add(mean_.view(), blurred_mean_.view(), -1, moments_);
    }
    HWY_DYNAMIC_DISPATCH(descriptor_from)(moments_, kDescriptorFloor * image.channels(), tile, out);
  }

 private:
  int radius_;
  GaussianFilter blur_;
  WindowFilter window_;
  Image padded_, blurred_, pixel_moments_, moments_;
  Plane mean_, blurred_mean_;
};

}  // namespace

int adaptive_bilateral_reach(const AdaptiveBilateralOptions& options) {
  int reach = Describer(options).margin();
  for (int i = 0; i < options.iterations; ++i)
    reach += BilateralFilter(bilateral_window(options, 1, i)).margin();
  return reach;
}

Plane texture_descriptor(const Image& image, const AdaptiveBilateralOptions& options,
                         const Context& context) {
  Plane descriptor(image.width(), image.height());
  auto describers = per_thread<Describer>(context, [&options] { return Describer(options); });
  for_tiles(
      image.bounds(), tile_side(describers[0].margin()), context,
      [&](const Rect& tile, int worker) { describers[worker].describe(image, tile, descriptor); });
  return descriptor;
}

Image adaptive_bilateral(Image image, const AdaptiveBilateralOptions& options,
                         const Context& context, Image* descriptor) {
  Plane texture = texture_descriptor(image, options, context.part(0, 0.2));

  std::vector<Plane> padded_textures(context.threads());
  for (int i = 0; i < options.iterations; ++i) {
    auto filters = bilateral_filters(bilateral_window(options, image.channels(), i), context);
    const int margin = filters[0].margin();
    iterate_tiles(image, margin, 1, context.part(0.2, 1).step(i, options.iterations),
                  [&](const Image& padded, const Rect& tile, Image& out, int worker) {
                    copy_mirrored(texture, tile.grown(margin), padded_textures[worker]);
                    const View around = padded_textures[worker].view();
                    filters[worker].apply(padded.views(), padded.views(), &around, tile, out);
                  });
  }
  if (descriptor != nullptr) *descriptor = Image(std::move(texture));
  return image;
}

}  // namespace strata
#endif
