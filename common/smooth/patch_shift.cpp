#include "common/smooth/patch_shift.h"

#include <cmath>
#include <vector>

#include "common/image/tiling.h"
#include "common/kernels/bilateral.h"
#include "common/kernels/window.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/smooth/patch_shift.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {

// |∂I| by forward differences, so `out` is one pixel narrower and shorter than `in`.
void gradient_magnitude(const View& in, Plane& out) {
  out.reshape(in.width - 1, in.height - 1);
  for (int y = 0; y < out.height(); ++y) {
    const float* row = in.row(y);
    float* to = out.row(y);
    for (int x = 0; x < in.width - 1; x += lanes()) {
      const Vec here = load(row + x);
      const Vec dx = hn::Sub(load(row + x + 1), here);
      const Vec dy = hn::Sub(load(row + x + in.stride), here);
      store(hn::Sqrt(hn::MulAdd(dx, dx, hn::Mul(dy, dy))), to + x);
    }
  }
}

// Adds one channel's share to the two factors of Eq. 4. After the last channel, `mrtv` holds their
// product; before, it holds the tonal range.
void add_to_mrtv(const Image& windows, int channel, int channels, Plane& mrtv, Plane& ratio) {
  const Vec share = splat(1.0F / static_cast<float>(channels));
  const int width = windows.width();
  for (int y = 0; y < windows.height(); ++y) {
    const float* highest = windows[0].row(y);
    const float* lowest = windows[1].row(y);
    const float* steepest = windows[2].row(y);
    const float* variation = windows[3].row(y);
    float* ranges = mrtv.row(y);
    float* ratios = ratio.row(y);
    for (int x = 0; x < width; x += lanes()) {
      Vec range = hn::Sub(load(highest + x), load(lowest + x));
      Vec peak = hn::Div(load(steepest + x), hn::Add(load(variation + x), splat(1e-9F)));
      if (channel > 0) {
        range = hn::Add(range, load(ranges + x));
        peak = hn::Add(peak, load(ratios + x));
      }
      if (channel == channels - 1) range = hn::Mul(hn::Mul(range, share), hn::Mul(peak, share));
      store(range, ranges + x);
      store(peak, ratios + x);
    }
  }
}

// Eq. 5 and 6. `least` and `offsets` are the smallest mRTV among each pixel's patches, and its
// place.
void blend_shifted(const Image& blurred, const Plane& mrtv, const Plane& least,
                   const Plane& offsets, int k, float sigma_alpha, Image& guide) {
  const Ints ints;
  const int width = least.width();
  const int channels = blurred.channels();
  const ptrdiff_t centre = k / 2 * (blurred[0].stride() + 1);
  guide.reshape(width, least.height(), channels);
  for (int y = 0; y < least.height(); ++y) {
    for (int x = 0; x < width; x += lanes()) {
      const Vec gain = hn::Sub(load(least.row(y) + x), load(mrtv.row(y) + x + centre));
      const Vec decay = exponential(hn::Mul(gain, splat(sigma_alpha)));
      const Vec alpha = hn::Div(hn::Sub(splat(1), decay), hn::Add(splat(1), decay));
      const Vec offset = first_lanes(load(offsets.row(y) + x), width - x);
      const auto shift = hn::Add(hn::BitCast(ints, offset), hn::Iota(ints, 0));
      for (int c = 0; c < channels; ++c) {
        const float* corner = blurred[c].row(y) + x;
        const Vec own = load(corner + centre);
        const Vec shifted = hn::GatherIndex(Floats(), corner, shift);
        store(hn::MulAdd(alpha, hn::Sub(shifted, own), own), guide[c].row(y) + x);
      }
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(gradient_magnitude);
HWY_EXPORT(add_to_mrtv);
HWY_EXPORT(blend_shifted);

namespace {

// The short paper leaves these out; they are those of the full one.
BilateralWindow bilateral_window(const PatchShiftOptions& options, int channels) {
  return {.radius = options.k - 1,
          .sigma_space = static_cast<float>(options.k - 1),
          .sigma_range = options.sigma_range * std::sqrt(static_cast<float>(channels)),
          .most_cells = 23};
}

// Computes guides, with the scratch memory of one thread.
class GuideMaker {
 public:
  // G′ for `padded` less a margin of k pixels.
  const Image& make(const Image& padded, int k, float sigma_alpha) {
    const int channels = padded.channels();
    const Rect inner = padded.bounds().grown(-1);
    const Rect patches = inner.grown(-(k / 2));
    blurred_.reshape(patches.width, patches.height, channels);
    windows_.reshape(patches.width, patches.height, 4);
    mrtv_.reshape(patches.width, patches.height);
    ratio_.reshape(patches.width, patches.height);

    for (int c = 0; c < channels; ++c) {
      const View channel = padded[c].view().part(inner);
      filter_.mean(channel, k, blurred_[c]);
      filter_.max(channel, k, windows_[0]);
      filter_.min(channel, k, windows_[1]);
      HWY_DYNAMIC_DISPATCH(gradient_magnitude)
      (padded[c].view().part({1, 1, inner.width + 1, inner.height + 1}), gradient_);
      filter_.max(gradient_.view(), k, windows_[2]);
      filter_.sum(gradient_.view(), k, windows_[3]);
      HWY_DYNAMIC_DISPATCH(add_to_mrtv)(windows_, c, channels, mrtv_, ratio_);
    }
    Plane& least = windows_[0];
    Plane& offsets = windows_[1];
    filter_.arg_min(mrtv_.view(), k, static_cast<int>(mrtv_.stride()), least, offsets);
    HWY_DYNAMIC_DISPATCH(blend_shifted)(blurred_, mrtv_, least, offsets, k, sigma_alpha, guide_);
    return guide_;
  }

 private:
  WindowFilter filter_;
  Image blurred_;  // B
  Image windows_;  // Each patch's highest and lowest value, and its gradient's maximum and sum.
  Plane gradient_;
  Plane mrtv_;
  Plane ratio_;
  Image guide_;
};

}  // namespace

int patch_shift_reach(const PatchShiftOptions& options) {
  return options.iterations * (BilateralFilter(bilateral_window(options, 1)).margin() + options.k);
}

Image patch_shift(Image image, const PatchShiftOptions& options, const Context& context,
                  Image* guidance) {
  const int k = options.k;
  std::vector<GuideMaker> makers(context.threads());
  auto filters = bilateral_filters(bilateral_window(options, image.channels()), context);
  const int margin = filters[0].margin();
  if (guidance != nullptr) *guidance = image_like(image);

  iterate_tiles(image, margin + k, options.iterations, context,
                [&](const Image& padded, const Rect& tile, Image& out, int worker) {
                  const Image& guide = makers[worker].make(padded, k, options.sharpness * k);
                  filters[worker].apply(padded.views(k), guide.views(), nullptr, tile, out);
                  for (int c = 0; guidance != nullptr && c < guide.channels(); ++c) {
                    paste(guide[c].view().inset(margin), (*guidance)[c], tile.x, tile.y);
                  }
                });
  return image;
}

}  // namespace strata
#endif
