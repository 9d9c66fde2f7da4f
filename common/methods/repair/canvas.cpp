#include "common/methods/repair/canvas.h"

#include <cmath>

#include "common/image/colour.h"
#include "common/image/fill.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/distance.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"

namespace strata {
namespace {

// The traits after the colour: the slope's size in four directions, and that of the finest octave.
constexpr int kFirstSlope = 3, kFinest = 7;
constexpr std::array<Pin, 4> kSlopeSteps{{{1, 0}, {0, 1}, {1, 1}, {-1, 1}}};
// What an amplitude counts for beside a colour. With less, a mean of patches is best matched by a
// smooth one, and the hole is filled with those (Newson et al. 2017).
constexpr float kAmplitudeWeight = 4;
constexpr float kAmplitudeBlurPixels = 1.5F;
// An octave with fewer patches to copy would repeat them.
constexpr int kLeastSources = 40;

// Means over known pixels, and elsewhere their smooth continuation.
void keep_known(Image& sums, const Plane& weights, const Plane& known, const Context& context) {
  for (Plane& plane : sums) {
    transform_into(
        plane, context, [](float sum, float weight) { return sum / (weight + 1e-9F); }, plane,
        weights);
  }
  fill_unknown(sums, known, context);
}

Image weighted(const Image& image, const Plane& weights, const Context& context) {
  Image out = image_like(image);
  for (int c = 0; c < out.channels(); ++c)
    transform_into(out[c], context, std::multiplies(), image[c], weights);
  return out;
}

// The mean size of the slopes around each pixel, between known pixels alone.
Image slopes_of(const Plane& tone, const Plane& known, const Context& context) {
  Image slopes(tone.width(), tone.height(), kSlopeSteps.size());
  Plane inner;
  WindowFilter().min(crop(known, known.bounds().grown(1)).view(), 3, inner);
  for (int c = 0; c < slopes.channels(); ++c) {
    transform_into(
        slopes[c], context,
        [](float own, float next, float weight) {
          return kAmplitudeWeight * weight * std::abs(own - next);
        },
        tone, crop(tone, tone.bounds().moved(kSlopeSteps[c].x, kSlopeSteps[c].y)), inner);
  }
  slopes = gaussian_blur(slopes, kAmplitudeBlurPixels, context);
  const Plane weights = gaussian_blur(inner, kAmplitudeBlurPixels, context);
  keep_known(slopes, weights,
             transform(
                 context, [](float weight, float own) { return weight > 0.01F ? own : 0; }, weights,
                 known),
             context);
  return slopes;
}

// The least or the most of each 2×2 pixels.
template <class Choose>
Plane halve_mask(const Plane& mask, Choose choose) {
  Plane half(divide_up(mask.width(), 2), divide_up(mask.height(), 2));
  for (int y = 0; y < half.height(); ++y) {
    const float *upper = mask.row(2 * y), *lower = mask.row(std::min(2 * y + 1, mask.height() - 1));
    for (int x = 0; x < half.width(); ++x) {
      const int right = std::min(2 * x + 1, mask.width() - 1);
      half.at(x, y) =
          choose(choose(upper[2 * x], upper[right]), choose(lower[2 * x], lower[right]));
    }
  }
  return half;
}

Octave octave_of(const Canvas& canvas, const Context& context) {
  Octave octave{.known = canvas.known.copy(), .hole = canvas.hole.copy()};
  const int width = octave.width(), height = octave.height();
  if (std::min(width, height) < kRepairSide) return octave;
  octave.traits.resize(canvas.known.bounds().area());
  context.for_rows(width * canvas.picture.channels(), height, [&](int y) {
    for (int c = 0; c < canvas.picture.channels(); ++c) {
      for (int x = 0; x < width; ++x)
        octave.traits[octave.index(x, y)][c] = canvas.picture[c].at(x, y);
    }
  });
  octave.depth = depth_in(transform(
      context, [](float known) { return 1 - known; }, canvas.known));
  WindowFilter window;
  Plane giving, touching;
  window.min(canvas.giving.view(), kRepairSide, giving);
  window.max(canvas.hole.view(), kRepairSide, touching);
  octave.whole = Plane(width, height, 0);
  paste(giving.view(), octave.whole, kRepairRadius, kRepairRadius);
  octave.target_at.assign(octave.traits.size(), -1);
  for (int y = 0; y < giving.height(); ++y) {
    for (int x = 0; x < giving.width(); ++x) {
      const Pin middle{x + kRepairRadius, y + kRepairRadius};
      if (giving.at(x, y) > 0) octave.sources.push_back(middle);
      if (touching.at(x, y) == 0) continue;
      octave.target_at[octave.index(middle.x, middle.y)] = static_cast<int>(octave.targets.size());
      octave.targets.push_back(middle);
    }
  }
  return octave;
}

// With the traits as its picture.
Canvas first_canvas(const Canvas& canvas, const Context& context) {
  const Image& picture = canvas.picture;
  Image colours(picture.width(), picture.height(), 3);
  context.for_rows(picture.width(), picture.height(), [&](int y) {
    for (int x = 0; x < picture.width(); ++x) {
      const Colour colour = opponent_pixel(picture, x, y);
      for (int c = 0; c < 3; ++c) colours[c].at(x, y) = colour[c];
    }
  });
  if (!canvas.guided) fill_unknown(colours, canvas.known, context);
  Image slopes = slopes_of(colours[0], canvas.known, context),
        traits(0, 0, std::tuple_size_v<PixelTraits>);
  traits[kFinest] = transform(
      context, [](float a, float b) { return std::hypot(a, b); }, slopes[0], slopes[1]);
  for (int c = 0; c < kFinest; ++c)
    traits[c] = std::move(c < kFirstSlope ? colours[c] : slopes[c - kFirstSlope]);
  return {std::move(traits), canvas.known.copy(), canvas.hole.copy(), canvas.giving.copy(),
          canvas.guided};
}

// Its slopes are the mean of its own and the finer ones', so it still knows of a thin line.
Canvas next_canvas(const Canvas& canvas, const Context& context) {
  const auto least = [](float a, float b) { return std::min(a, b); };
  Canvas half{reduce(weighted(canvas.picture, canvas.known, context), 2, context, Kernel::kLinear),
              halve_mask(canvas.known, least),
              halve_mask(canvas.hole, [](float a, float b) { return std::max(a, b); }),
              halve_mask(canvas.giving, least), canvas.guided};
  keep_known(half.picture, reduce(canvas.known, 2, context, Kernel::kLinear), half.known, context);
  for (int c = 0; canvas.guided && c < kFirstSlope; ++c)
    half.picture[c] = reduce(canvas.picture[c], 2, context, Kernel::kLinear);
  const Image slopes = slopes_of(half.picture[0], half.known, context);
  for (int c = 0; c < slopes.channels(); ++c) {
    Plane& plane = half.picture[kFirstSlope + c];
    transform_into(
        plane, context, [](float finer, float own) { return (finer + own) / 2; }, plane, slopes[c]);
  }
  return half;
}

}  // namespace

std::vector<Octave> octaves_of(const Canvas& canvas, const Context& context) {
  std::vector<Octave> octaves;
  for (Canvas traits = first_canvas(canvas, context);; traits = next_canvas(traits, context)) {
    Octave octave = octave_of(traits, context);
    if (std::ssize(octave.sources) < (octaves.empty() ? 1 : kLeastSources)) break;
    const float radius =
        range_of(transform(
                     context, [](float depth, float hole) { return hole > 0 ? depth : 0; },
                     octave.depth, octave.hole))
            .max;
    octaves.push_back(std::move(octave));
    if (radius <= kRepairSide) break;
  }
  return octaves;
}

}  // namespace strata
