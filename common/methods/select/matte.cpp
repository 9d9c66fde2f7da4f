#include "common/methods/select/matte.h"

#include <cmath>

#include "common/image/colour.h"
#include "common/image/fill.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/kernels/distance.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/islands.h"
#include "common/kernels/window.h"
#include "common/methods/select/cells.h"

namespace strata {
namespace {

// Differences of colour are root mean squares over the channels, and lengths are in the small
// picture's pixels. Each pair is the two ends of a smooth step.

// Means are taken over a Gaussian of this width.
constexpr float kNeighbourhood = 3;
// A ground is calm where it differs less from its own blur, and plain where so much of it is calm.
constexpr float kCalmDetail = 0.012F, kCalmBlur = 1.6F;
constexpr std::array kPlainShares{0.3F, 0.6F};
// The thing must differ from it by this much.
constexpr std::array kClearSteps{0.2F, 0.3F};
// So far it reaches into a background, for stray hairs; and over things so thick, for gaps.
constexpr std::array kStrayReach{10.0F, 20.0F};
constexpr int kThickestTwig = 6;
// Gaps are looked for so far around whole cells that show the ground.
constexpr int kOpenRadius = 5;
// What grain and compression do to the ground, and how far it may be from its continuation.
constexpr float kGrain = 0.035F;
// As shares of the step: from here on a pixel is all thing; and one that is so far off the line
// between the two colours is neither.
constexpr float kWholeStep = 0.85F;
constexpr std::array kOffLine{0.2F, 0.4F};
// A mixed pixel has pure ground beside it. Where the purest is so many grains away, the thing is
// only pale.
constexpr std::array kNoGroundNear{1.2F, 2.4F};

float rising(float value, const std::array<float, 2>& ends) {
  return smooth_step(value, ends[0], ends[1]);
}

Plane mean_products(const Image& one, const Image& other) {
  Plane sums(one.width(), one.height(), 0);
  for (int c = 0; c < one.channels(); ++c) {
    transform_into(
        sums, Context(),
        [share = 1.0F / one.channels()](float sum, float a, float b) {
          return sum + share * a * b;
        },
        sums, one[c], other[c]);
  }
  return sums;
}

// The weighted local means, continued to where the weights add up to less than `enough`.
Image spread(Image values, const Plane& weights, float sigma, float enough) {
  const Plane sums = gaussian_blur(weights, sigma, Context());
  for (Plane& plane : values) {
    transform_into(plane, Context(), std::multiplies(), plane, weights);
    plane = transform(
        Context(), [](float sum, float weight) { return sum / (weight + 1e-9F); },
        gaussian_blur(plane, sigma, Context()), sums);
  }
  fill_unknown(values,
               transform(
                   Context(), [enough](float sum) { return std::min(1.0F, sum / enough); }, sums),
               Context());
  return values;
}

// For each of `colours`, the step to the farthest of its pixels in `fine`. A twig fills no cell.
Image largest_steps(const Image& colours, const Image& fine, int octaves) {
  Image steps = image_like(colours);
  const int channels = colours.channels();
  for (int y = 0; y < steps.height(); ++y) {
    for (int x = 0; x < steps.width(); ++x) {
      float most = -1;
      // Every thin line crosses one of a cell's diagonals.
      for (int i = 0, side = 1 << octaves; i < 2 * side; ++i) {
        const int u = std::min(x * side + i / 2, fine.width() - 1),
                  v = std::min(y * side + (i % 2 == 0 ? i / 2 : side - 1 - i / 2),
                               fine.height() - 1);
        Colour step{};
        for (int c = 0; c < channels; ++c) step[c] = fine[c].at(u, v) - colours[c].at(x, y);
        const float square = step[0] * step[0] + step[1] * step[1] + step[2] * step[2];
        if (square <= most) continue;
        most = square;
        for (int c = 0; c < channels; ++c) steps[c].at(x, y) = step[c];
      }
    }
  }
  return steps;
}

// From 0 to 1. `squares` are those of the distances from the ground's colour.
Plane reach_of(const Plane& sides, const Plane& background, const Plane& squares) {
  // Fur has hairs as light as the sky behind it, but no whole cells.
  const Plane matching = transform(
      Context(), [](float square) { return square < kGrain * kGrain ? 1 : -1; }, squares);
  // A white shirt under a jacket is no gap, since only a twig may lie between two.
  const Islands passages(dilated(joined(matching, background), kThickestTwig / 2));
  std::vector<bool> reached(passages.all().size());
  for (const auto& [x, y] : cells_in(background)) reached[passages.at(x, y)] = true;
  Plane open(sides.width(), sides.height(), 0);
  for (const auto& [x, y] : cells_in(without(matching, dilated(sides, 1))))
    open.at(x, y) = reached[passages.at(x, y)] ? 1 : 0;
  return transform(
      Context(),
      [](float depth, float behind, float lacy) {
        return std::max(behind > 0 && depth > 0 ? 1 - rising(depth, kStrayReach) : 0,
                        std::min(1.0F, 2 * lacy));
      },
      depth_in(dilated(sides, 1)), dilated(background, kThickestTwig),
      gaussian_blur(dilated(open, kOpenRadius), kOpenRadius / 2.0F, Context()));
}

}  // namespace

Matte::Matte(const Image& picture, const Plane& ground, const Plane& doubt, const Image& fine,
             int octaves) {
  const Context context;
  const Image detail = difference(picture, gaussian_blur(picture, kCalmBlur, context), context);
  // Next to the outline even a plain ground is not calm.
  const Plane inner = transform(
      context, [](float share) { return share > 0.5F; }, eroded(ground, 3));
  const Plane calm = transform(
      context,
      [](float square, float inside) { return square < kCalmDetail * kCalmDetail ? inside : 0; },
      dilated(mean_products(detail, detail), 1), inner);
  // Nothing shows a shirt through its gaps, even if its wearer fills the picture.
  const Plane sides = transform(
      context, [](float share) { return share - 0.5F; }, ground);
  const Plane background =
      common_to(islands_on_border(sides, kBackgroundBorder), islands_on_border(calm, 0));
  if (range_of(background).max <= 0) return;

  colours_ = spread(picture.copy(), calm, 1, 0.5F);
  const Image off = difference(picture, colours_, context);
  Image steps = largest_steps(colours_, fine, octaves);
  // The farther from the ground a colour is, the likelier it is the thing's alone.
  const Plane weights = transform(
      context, [](float square, float share) { return (1 - share) * square * square; },
      mean_products(steps, steps), ground);
  steps_ = spread(std::move(steps), weights, 2 * kNeighbourhood, std::pow(kClearSteps[0], 4.0F));
  const Plane lengths = transform(
      context, [](float square) { return std::sqrt(square); }, mean_products(steps_, steps_));
  noise_ = transform(
      context, [](float length) { return std::min(0.5F, kGrain / (length + 1e-6F)); }, lengths);
  trust_ = transform(
      context,
      [](float calmness, float length, float reach, float doubted) {
        return rising(calmness, kPlainShares) * rising(length, kClearSteps) * reach * doubted;
      },
      spread(Image(calm.copy()), inner, 3 * kNeighbourhood, 0.2F)[0], lengths,
      reach_of(sides, background, mean_products(off, off)), doubt);
}

bool Matte::changes(const Rect& rect, int octaves) const {
  return !trust_.empty() && range_of(crop(trust_, rect.reduced(octaves).grown(2))).max > 0;
}

void Matte::refine(const Image& picture, const Rect& rect, int octaves, Plane& ground) const {
  const Context context;
  const Rect wider = rect.grown(kMarginPixels), inner = rect.within(wider);
  const auto enlarged = [&](const Plane& plane, const Rect& part) {
    return resample_part(plane, {}, part, std::ldexp(1.0, -octaves), Kernel::kLinear, context);
  };
  Image off = image_like(picture), steps = image_like(picture);
  for (int c = 0; c < picture.channels(); ++c) {
    transform_into(off[c], context, std::minus(), picture[c], enlarged(colours_[c], wider));
    steps[c] = enlarged(steps_[c], wider);
  }
  const Plane squares = mean_products(steps, steps);
  const auto in_steps = [&](const Plane& products) {
    return transform(
        context, [](float product, float square) { return product / (square + 1e-9F); }, products,
        squares);
  };
  const Plane along = in_steps(mean_products(off, steps));
  const Plane distances = mean_products(off, off);
  Plane purest;
  WindowFilter().min(distances.view(), 2 * kMarginPixels + 1, purest);
  transform_into(
      ground, context,
      [](float traced, float place, float square, float nearest, float noise, float trust) {
        const float ahead = std::max(0.0F, place),
                    astray = std::sqrt(std::max(0.0F, square - ahead * ahead));
        const float mixed = std::min(1.0F, std::max(0.0F, (place - noise) / (kWholeStep - noise)));
        const float thing =
            std::max(mixed, (1 - traced) * rising(std::sqrt(nearest) / kGrain, kNoGroundNear));
        return traced + trust * (1 - rising(astray, kOffLine)) * (1 - thing - traced);
      },
      ground, crop(along, inner), crop(in_steps(distances), inner), purest, enlarged(noise_, rect),
      enlarged(trust_, rect));
}

}  // namespace strata
