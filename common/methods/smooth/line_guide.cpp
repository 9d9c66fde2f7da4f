#include "common/methods/smooth/line_guide.h"

#include <cmath>
#include <numbers>
#include <vector>

#include "common/image/tiling.h"
#include "common/kernels/window.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/methods/smooth/line_guide.cpp"
#include <hwy/foreach_target.h>

#include "common/kernels/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace strata::HWY_NAMESPACE {
namespace {

struct Cleanest {
  Vec variance;   // Eq. 1, for the segment of Eq. 2.
  Vec lightness;  // Eq. 3.
};

// `line` has the 2k − 1 offsets of a line through the pixel. A segment's sums follow from the
// last's.
HWY_INLINE Cleanest cleanest_segment(const float* lightness, const float* edges,
                                     const ptrdiff_t* line, int k) {
  const float share = 1.0F / static_cast<float>(k);
  // Differences from the pixel's own confidence keep the variance from cancelling.
  const Vec own = load(edges);
  Vec light = splat(0), sum = splat(0), squares = splat(0);
  const auto take = [&](ptrdiff_t offset) HWY_ATTR {
    const Vec edge = hn::Sub(load(edges + offset), own);
    light = hn::Add(light, load(lightness + offset));
    sum = hn::Add(sum, edge);
    squares = hn::MulAdd(edge, edge, squares);
  };
  for (int i = 0; i < k - 1; ++i) take(line[i]);

  Cleanest best{splat(1e30F), splat(0)};
  for (int first = 0; first < k; ++first) {
    take(line[first + k - 1]);
    const Vec mean = hn::Mul(sum, splat(share));
    const float penalty = kShiftPenalty * share * static_cast<float>(std::abs(first - k / 2));
    const Vec variance =
        hn::NegMulAdd(mean, mean, hn::MulAdd(squares, splat(share), splat(penalty)));
    best.lightness = hn::IfThenElse(hn::Lt(variance, best.variance), light, best.lightness);
    best.variance = hn::Min(variance, best.variance);

    const Vec edge = hn::Sub(load(edges + line[first]), own);
    light = hn::Sub(light, load(lightness + line[first]));
    sum = hn::Sub(sum, edge);
    squares = hn::NegMulAdd(edge, edge, squares);
  }
  return {best.variance, hn::Mul(best.lightness, splat(share))};
}

}  // namespace

// `lightness` and `edges` are the tile with a margin of k − 1, and `blurred` is b.
void guide_tile(const Plane& lightness, const Plane& edges, const Plane& blurred,
                const LineShiftOptions& options, const Rect& tile, Plane& guide) {
  const int k = options.k;
  // The nearest pixels along each slanted line, in place of the paper's rotated images.
  std::vector<ptrdiff_t> lines;
  for (int i = 0; i < options.orientations; ++i) {
    const double angle = std::numbers::pi * i / options.orientations;
    for (int t = 1 - k; t < k; ++t) {
      // The factor takes exact halves, as at 30°, outwards whatever the rounding of the sine.
      const double along = t * (1 + 1e-9);
      lines.push_back(std::lround(along * std::sin(angle)) * edges.stride() +
                      std::lround(along * std::cos(angle)));
    }
  }
  const Vec decay = splat(-options.sharpness * static_cast<float>(k));
  for (int y = 0; y < tile.height; ++y) {
    for (int x = 0; x < tile.width; x += lanes()) {
      const ptrdiff_t centre = (y + k - 1) * edges.stride() + x + k - 1;
      Vec total = splat(0), sum = splat(0);
      for (int i = 0; i < options.orientations; ++i) {
        const Cleanest segment = cleanest_segment(lightness.row(0) + centre, edges.row(0) + centre,
                                                  &lines[static_cast<size_t>(i) * (2 * k - 1)], k);
        const Vec weight =
            exponential(hn::Mul(decay, hn::Max(segment.variance, splat(0))));  // Eq. 4
        total = hn::Add(total, weight);
        sum = hn::MulAdd(weight, segment.lightness, sum);
      }
      const Vec shaped = hn::Div(sum, total);  // Eq. 5
      // The largest W in an image is in practice the number of orientations, and using that keeps
      // tiles independent.
      const Vec alpha = hn::Mul(total, splat(1.0F / static_cast<float>(options.orientations)));
      store(hn::MulAdd(alpha, hn::Sub(load(blurred.row(y) + x), shaped), shaped),
            guide.row(tile.y + y) + tile.x + x);
    }
  }
}

}  // namespace strata::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace strata {

HWY_EXPORT(guide_tile);

Plane line_guide(const Plane& lightness, const Plane& edges, const LineShiftOptions& options,
                 const Context& context) {
  struct Scratch {
    Plane lightness, edges, blurred;
    WindowFilter window;
  };
  std::vector<Scratch> all(context.threads());
  Plane guide(edges.width(), edges.height());
  const int margin = options.k - 1;
  for_tiles(edges.bounds(), tile_side(margin / 4), context, [&](const Rect& tile, int worker) {
    Scratch& scratch = all[worker];
    copy_mirrored(lightness, tile.grown(margin), scratch.lightness);
    copy_mirrored(edges, tile.grown(margin), scratch.edges);
    scratch.window.mean(scratch.lightness.view().inset(margin / 2), options.k, scratch.blurred);
    HWY_DYNAMIC_DISPATCH(guide_tile)
    (scratch.lightness, scratch.edges, scratch.blurred, options, tile, guide);
  });
  return guide;
}

}  // namespace strata
#endif
