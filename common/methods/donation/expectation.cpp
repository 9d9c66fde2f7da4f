#include "common/methods/donation/expectation.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "common/image/fill.h"
#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/image/statistics.h"
#include "common/image/tiling.h"
#include "common/kernels/gaussian.h"
#include "common/kernels/window.h"

namespace strata {
namespace {

constexpr int kMostExamples = 3000;
constexpr int kMostPredictions = 12000;
// Fewer make the amplitude patchy, and more blur what sets skin apart from hair.
constexpr int kNeighbours = 16;
// A place that has e times its neighbours' blurred contrast has e to this power times their detail.
constexpr float kContrastPower = 0.45F;
constexpr float kCoarserWeight = 0.3F;
constexpr float kColourWeight = 0.3F;
// An unlike donor's places count as so much farther away.
constexpr float kMisfitDistance = 5;
// Between these logarithms of its fine detail over what a donor's would be, a place becomes sharp.
constexpr std::array kSharpLevels{-0.9F, -0.5F};
// The same over the selection's calmest places, whose fine detail is only rounding and noise.
constexpr std::array kOverNoiseLevels{0.2F, 0.4F};
// Between these logarithms of its blurred contrast over a calm donor's, it stops being flat paint.
constexpr std::array kEvidenceLevels{-0.8F, -0.3F};
// Between these shares of the wanted energy, a place stops getting more.
constexpr std::array kPresentShares{0.1F, 0.75F};
// The same for the share of the wanted amplitude close by, which finds the border of a blur.
constexpr std::array kCloseShares{0.25F, 0.65F};
// A blurred edge has this over σ times its coarser band in the finer one, and is no sharper for it.
constexpr float kEdgeLeakPixels = 0.3F;
constexpr float kCalmestShare = 0.1F;
// Around a sharp place, the window of its looks has both kinds of pixel.
constexpr int kRimWidth = 6;

float ramp(float value, const std::array<float, 2>& ends) {
  return std::clamp((value - ends[0]) / (ends[1] - ends[0]), 0.0F, 1.0F);
}

using Clues = std::array<float, Looks::kClues>;

Clues clues_at(const Looks& looks, int x, int y) {
  Clues clues;
  for (int c = 0; c < Looks::kClues; ++c) clues[c] = looks.clues[c].at(x, y);
  return clues;
}

// A place of a donor.
struct Example {
  Clues clues;
  std::array<float, kLostBands> amplitudes;
  float misfit;
};

std::vector<Example> examples_of(std::span<const DonorSheet> donors) {
  std::vector<std::pair<const DonorSheet*, Rect>> places;
  for (const DonorSheet& donor : donors) {
    const Plane inside = gaussian_blur(donor.coverage, kLookWindow, Context());
    const float least = 0.95F * range_of(inside).max;
    for (int y = 0; y < inside.height(); y += 2) {
      for (int x = 0; x < inside.width(); x += 2) {
        if (inside.at(x, y) >= least) places.emplace_back(&donor, Rect{x, y});
      }
    }
  }
  std::vector<Example> examples(std::min<size_t>(places.size(), kMostExamples));
  for (size_t i = 0; i < examples.size(); ++i) {
    const auto& [donor, at] = places[i * places.size() / examples.size()];
    examples[i] = {.clues = clues_at(donor->looks, at.x, at.y), .misfit = donor->misfit};
    for (int band = 0; band < kLostBands; ++band)
      examples[i].amplitudes[band] = donor->looks.amplitudes[band].at(at.x, at.y);
  }
  return examples;
}

// The amplitudes of the examples that look most like each place.
Image predict(const Looks& looks, const Plane& evidence, std::span<const Example> examples,
              const Context& context) {
  const Rect bounds = evidence.bounds();
  const int step = std::max(
      3, static_cast<int>(std::sqrt(static_cast<double>(bounds.area()) / kMostPredictions)));
  Image sparse(divide_up(bounds.width, step), divide_up(bounds.height, step), kLostBands);
  context.for_each(sparse.height(), [&](int row, int /*worker*/) {
    std::vector<std::pair<float, const Example*>> nearest(examples.size());
    const int y = std::min(row * step + step / 2, bounds.height - 1);
    for (int column = 0; column < sparse.width(); ++column) {
      const int x = std::min(column * step + step / 2, bounds.width - 1);
      const Clues own = clues_at(looks, x, y);
      const float trust = evidence.at(x, y);
      const Clues weights{trust, trust * kCoarserWeight, kColourWeight, kColourWeight,
                          kColourWeight};
      for (size_t i = 0; i < examples.size(); ++i) {
        float distance = kMisfitDistance * examples[i].misfit;
        for (int c = 0; c < Looks::kClues; ++c)
          distance +=
              weights[c] * (own[c] - examples[i].clues[c]) * (own[c] - examples[i].clues[c]);
        nearest[i] = {distance, &examples[i]};
      }
      const int count = std::min(kNeighbours, static_cast<int>(nearest.size()));
      std::ranges::partial_sort(nearest, nearest.begin() + count);
      for (int band = 0; band < kLostBands; ++band) {
        float sum = 0;
        for (const auto& [distance, example] : std::span(nearest).first(count)) {
          sum += example->amplitudes[band] +
                 trust * kContrastPower * (own[Looks::kFinest] - example->clues[Looks::kFinest]);
        }
        sparse[band].at(column, row) = sum / static_cast<float>(count);
      }
    }
  });
  return enlarge(sparse, step, bounds, context.quiet(), Kernel::kLinear);
}

float calm_contrast(std::span<const Example> examples) {
  std::vector<float> all;
  for (const Example& example : examples) all.push_back(example.clues[Looks::kFinest]);
  return quantile(std::move(all), kCalmestShare);
}

Plane widened(const Plane& plane) {
  Plane out;
  WindowFilter().max(crop(plane, plane.bounds().grown(kRimWidth)).view(), 2 * kRimWidth + 1, out);
  return out;
}

// The finer lost band's mean size among the nearest selected pixels.
Plane close_amplitude(const Plane& plane, const Plane& coverage, const DonationScales& scales,
                      const Context& context) {
  const auto around = [&](const Plane& full) {
    return gaussian_blur(reduce(full, scales.reduction(), context, Kernel::kLinear), 1, context);
  };
  // What lies just outside the selection, and the step to it, must not count.
  const Plane inside = transform(
      context, [](float share) { return share > 0.9F ? 1 : 0; },
      gaussian_blur(coverage, std::sqrt(scales.lost), context));
  const Image bands = lost_bands(lost_detail(plane, scales.given(), context), scales, context);
  const Plane sizes = transform(
      context,
      [leak = kEdgeLeakPixels / scales.soft](float finer, float coarser, float share) {
        return (std::abs(finer) - leak * std::abs(coarser)) * share;
      },
      bands[0], bands[1], inside);
  return transform(
      context, [](float sum, float weight) { return sum / (weight + 1e-3F); }, around(sizes),
      around(inside));
}

// A smooth continuation of the known values, and `elsewhere` if none is known.
Image continued(Image values, const Plane& known, const Image& elsewhere, const Context& context) {
  if (range_of(known).max == 0) return elsewhere.copy();
  fill_unknown(values, known, context);
  return values;
}

}  // namespace

Expectation expect(const Image& picture, const Plane& coverage, std::span<const DonorSheet> donors,
                   const DonationScales& scales, const Context& context) {
  const Context quiet = context.quiet();
  const std::vector<Example> examples = examples_of(donors);
  const int reduction = scales.reduction();
  Expectation wanted{.coverage = reduce(coverage, reduction, quiet, Kernel::kLinear)};
  Looks& looks = wanted.looks;
  const auto evidence_in = [&, calm = calm_contrast(examples)] {
    return transform(
        quiet, [calm](float contrast) { return ramp(contrast - calm, kEvidenceLevels); },
        looks.clues[Looks::kFinest]);
  };

  // A place is sharp if it has the detail that its blurred self promises.
  const Plane plane = brightness(picture, quiet);
  Plane blurred = gaussian_blur(plane, scales.soft, quiet);
  look_sharp(plane, scales, looks, quiet);
  look_blurred(picture, blurred, scales, looks, quiet);
  const Image present = looks.amplitudes.copy();
  const float noise = quantile(values_in(present[0], wanted.coverage), kCalmestShare);
  const Plane fine = transform(
      quiet,
      [leak = kEdgeLeakPixels / scales.soft](float finer, float coarser) {
        return std::log(std::max(std::exp(finer) - leak * std::exp(coarser), std::exp(finer) / 10));
      },
      present[0], present[1]);
  const Plane sharp = transform(
      quiet,
      [noise](float own, float beyond_edges, float promised) {
        return ramp(beyond_edges - promised, kSharpLevels) * ramp(own - noise, kOverNoiseLevels);
      },
      present[0], fine, predict(looks, evidence_in(), examples, context.part(0, 0.5))[0]);
  const Plane near_sharp = widened(sharp);
  Plane known = transform(
      quiet, [](float soft, float chosen) { return chosen > 0 || soft > 0 ? 0.0F : 1.0F; },
      widened(transform(
          quiet, [](float value) { return value < 0.9F ? 1.0F : 0.0F; }, sharp)),
      wanted.coverage);

  // What is blurred already is not blurred again.
  const auto full = [&](const Plane& small) {
    return enlarge(small, reduction, plane.bounds(), quiet, Kernel::kLinear);
  };
  transform_into(
      blurred, quiet,
      [](float soft, float own, float inside, float beside, float chosen) {
        return own + (soft - own) * std::max(inside, beside * (1 - chosen));
      },
      blurred, plane, full(sharp), full(widened(near_sharp)), coverage);
  look_blurred(picture, blurred, scales, looks, quiet);
  wanted.evidence = evidence_in();
  const Image predicted = predict(looks, wanted.evidence, examples, context.part(0.5, 1));

  // The sharp pixels show how far off the prediction is here.
  Image none = image_like(present);
  for (Plane& band : none) band.fill(0);
  const Image error = continued(difference(present, predicted, quiet), known, none, quiet);
  for (int band = 0; band < kLostBands; ++band) {
    transform_into(looks.amplitudes[band], quiet, std::plus(), predicted[band], error[band]);
  }
  if (range_of(known).max > 0) {
    const Plane told = transform(
        quiet,
        [](float own, float evidence, float beside) {
          return std::max(own, evidence * (1 - beside));
        },
        known, wanted.evidence, near_sharp);
    fill_unknown(looks.amplitudes, told, quiet);
  }
  looks.grain = continued(std::move(looks.grain), known, none, quiet);
  wanted.grain_known = Plane(known.width(), known.height(), range_of(known).max);
  wanted.lack = transform(
      quiet,
      [noise](float own, float close, float all, float inside) {
        // The wider window tells nothing where it reaches out of the selection.
        const float wide =
            ramp(std::exp(2 * (own - all)) - std::exp(2 * (noise - all)), kPresentShares);
        return 1 - std::max(wide * ramp(inside, {0.9F, 1}),
                            ramp((close - std::exp(noise)) / std::exp(all), kCloseShares));
      },
      fine, close_amplitude(plane, coverage, scales, quiet), looks.amplitudes[0],
      gaussian_blur(wanted.coverage, kLookWindow, quiet));
  return wanted;
}

}  // namespace strata
