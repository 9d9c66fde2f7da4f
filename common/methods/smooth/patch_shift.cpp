#include "common/methods/smooth/patch_shift.h"

#include <array>
#include <bit>
#include <cmath>
#include <vector>

#include "common/image/tiling.h"
#include "common/kernels/bilateral.h"
#include "common/kernels/window.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/methods/smooth/patch_shift.cpp"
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

// Adds one channel's share to the two factors of Eq. 4. After the last channel, `ranges` holds
// their product; before, it holds the tonal range.
HWY_INLINE void add_factors(Vec range, Vec steepest, Vec variation, int channel, int channels,
                            float* ranges, float* ratios) {
  const Vec share = splat(1.0F / static_cast<float>(channels * channels));
  Vec peak = hn::Div(steepest, hn::Add(variation, splat(1e-9F)));
  if (channel > 0) {
    range = hn::Add(range, load(ranges));
    peak = hn::Add(peak, load(ratios));
  }
  store(channel == channels - 1 ? hn::Mul(hn::Mul(range, share), peak) : range, ranges);
  store(peak, ratios);
}

void add_to_mrtv(const Image& windows, int channel, int channels, Plane& mrtv, Plane& ratio) {
  for (int y = 0; y < windows.height(); ++y) {
    const auto at = [&](int window, int x) HWY_ATTR { return load(windows[window].row(y) + x); };
    for (int x = 0; x < windows.width(); x += lanes()) {
      add_factors(hn::Sub(at(0, x), at(1, x)), at(2, x), at(3, x), channel, channels,
                  mrtv.row(y) + x, ratio.row(y) + x);
    }
  }
}

// What B and mRTV need of a patch, or of one of its columns.
struct Statistics {
  Vec sum, highest, lowest, steepest, variation;

  HWY_INLINE void add(const Statistics& other) {
    sum = hn::Add(sum, other.sum);
    highest = hn::Max(highest, other.highest);
    lowest = hn::Min(lowest, other.lowest);
    steepest = hn::Max(steepest, other.steepest);
    variation = hn::Add(variation, other.variation);
  }
};

// The window filters and add_to_mrtv() in one pass, which is quicker for a small patch.
template <int kSide>
void measure_patches(const View in, const View gradient, int channel, int channels, Plane& columns,
                     Plane& blurred, Plane& mrtv, Plane& ratio) {
  columns.reshape(in.width, 5);
  float* line = columns.row(0);
  const ptrdiff_t stride = columns.stride();
  const auto pixel = [&](int x, int y) HWY_ATTR {
    const Vec value = load(in.row(y) + x), slope = load(gradient.row(y) + x);
    return Statistics{value, value, value, slope, slope};
  };
  const auto column = [=](int x) HWY_ATTR {
    return Statistics{load(line + x), load(line + stride + x), load(line + 2 * stride + x),
                      load(line + 3 * stride + x), load(line + 4 * stride + x)};
  };
  for (int y = 0; y <= in.height - kSide; ++y) {
    for (int x = 0; x < in.width; x += lanes()) {
      Statistics all = pixel(x, y);
      for (int i = 1; i < kSide; ++i) all.add(pixel(x, y + i));
      store(all.sum, line + x);
      store(all.highest, line + stride + x);
      store(all.lowest, line + 2 * stride + x);
      store(all.steepest, line + 3 * stride + x);
      store(all.variation, line + 4 * stride + x);
    }
    float *means = blurred.row(y), *ranges = mrtv.row(y), *ratios = ratio.row(y);
    for (int x = 0; x <= in.width - kSide; x += lanes()) {
      Statistics all = column(x);
      for (int i = 1; i < kSide; ++i) all.add(column(x + i));
      store(hn::Mul(all.sum, splat(1.0F / (kSide * kSide))), means + x);
      add_factors(hn::Sub(all.highest, all.lowest), all.steepest, all.variation, channel, channels,
                  ranges + x, ratios + x);
    }
  }
}

// k is 3, 5 or 7.
void measure_small_patches(const View& in, const View& gradient, int k, int channel, int channels,
                           Plane& columns, Plane& blurred, Plane& mrtv, Plane& ratio) {
  const std::array by_side{measure_patches<3>, measure_patches<5>, measure_patches<7>};
  by_side[k / 2 - 1](in, gradient, channel, channels, columns, blurred, mrtv, ratio);
}

// Plain loads, since the gather instruction is several times slower on many CPUs.
template <int kChannels>
void fetch_shifted(const Image& blurred, const float* offsets, int y, Image& guide) {
  std::array<const float*, kChannels> from;
  std::array<float*, kChannels> to;
  for (int c = 0; c < kChannels; ++c) {
    from[c] = blurred[c].row(y);
    to[c] = guide[c].row(y);
  }
  for (int x = 0, width = guide.width(); x < width; ++x) {
    const ptrdiff_t place = x + std::bit_cast<int32_t>(offsets[x]);
    for (int c = 0; c < kChannels; ++c) to[c][x] = from[c][place];
  }
}

// Eq. 5 and 6. `least` and `offsets` are the smallest mRTV among each pixel's patches, and its
// place.
void blend_shifted(const Image& blurred, const Plane& mrtv, const Plane& least,
                   const Plane& offsets, int k, float sigma_alpha, Image& guide) {
  const int width = least.width();
  const int channels = blurred.channels();
  const ptrdiff_t centre = k / 2 * (blurred[0].stride() + 1);
  guide.reshape(width, least.height(), channels);
  for (int y = 0; y < least.height(); ++y) {
    (channels == 3 ? fetch_shifted<3> : fetch_shifted<1>)(blurred, offsets.row(y), y, guide);
    for (int x = 0; x < width; x += lanes()) {
      const Vec gain = hn::Sub(load(least.row(y) + x), load(mrtv.row(y) + x + centre));
      const Vec decay = exponential(hn::Mul(gain, splat(sigma_alpha)));
      const Vec alpha = hn::Div(hn::Sub(splat(1), decay), hn::Add(splat(1), decay));
      for (int c = 0; c < channels; ++c) {
        const Vec own = load(blurred[c].row(y) + x + centre);
        float* shifted = guide[c].row(y) + x;
        store(hn::MulAdd(alpha, hn::Sub(load(shifted), own), own), shifted);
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
HWY_EXPORT(measure_small_patches);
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
      HWY_DYNAMIC_DISPATCH(gradient_magnitude)
      (padded[c].view().part({1, 1, inner.width + 1, inner.height + 1}), gradient_);
      if (k >= 3 && k <= 7) {
        HWY_DYNAMIC_DISPATCH(measure_small_patches)
        (channel, gradient_.view(), k, c, channels, columns_, blurred_[c], mrtv_, ratio_);
        continue;
      }
      filter_.mean(channel, k, blurred_[c]);
      filter_.max(channel, k, windows_[0]);
      filter_.min(channel, k, windows_[1]);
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
  Plane columns_;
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
