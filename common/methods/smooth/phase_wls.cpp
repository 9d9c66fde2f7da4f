#include "common/methods/smooth/phase_wls.h"

#include <algorithm>
#include <cmath>

#include "common/image/resample.h"
#include "common/image/tiling.h"
#include "common/methods/smooth/wls.h"

namespace strata {
namespace {

Plane find_edges(const Image& image, const PhaseWlsOptions& options,
                 const NoiseThresholds& thresholds, const Context& context) {
  const int factor = options.reduction();
  if (factor == 1) return feature_asymmetry(image, options.edges, thresholds, context);
  const Plane small = feature_asymmetry(reduce(image, factor, context.part(0, 0.3)),
                                        options.reduced_edges(), thresholds, context.part(0.3, 1));
  return enlarge(small, factor, image.bounds(), context.quiet());
}

// λ times Eq. 7: weight = scale / (FA^α + floor).
struct WeightCurve {
  float scale;
  float floor;
};

WeightCurve weight_curve(const PhaseWlsOptions& options) {
  const float lambda =
      options.lambda *
      (options.edges.detector == Detector::kPaper ? 1 : std::pow(options.edges.s / 13, 2.0F));
  // Edges without gaps allow stronger ties beside them, and so need weaker ones far from them.
  return options.edges.plain() ? WeightCurve{lambda, 1e-4F} : WeightCurve{4 * lambda, 1e-3F};
}

// A pixel's pull on another falls e times over the root of the strongest tie.
int solver_reach(const WeightCurve& curve) {
  return static_cast<int>(5 * std::sqrt(curve.scale / curve.floor));
}

// Each thread solves tiles of its own, which stay in the cache. Calm ones are done sooner, too.
void solve_in_tiles(const Plane& weights, int reach, Image& image, const Context& context) {
  constexpr int kSideInReaches = 14, kLeastSidePixels = 448, kLargestSidePixels = 1536;
  const int side = std::max(kLeastSidePixels, round_up(kSideInReaches * reach, kMaxLanes));
  if (side > kLargestSidePixels || image.bounds().area() < 2 * int64_t{side} * side) {
    solve_wls(weights, image, context);
    return;
  }
  const auto solve = [&](const Image& padded, const Rect& tile, Image& out, int /*worker*/) {
    const Rect seen = tile.grown(reach).intersection(out.bounds());
    Image part = crop(padded, seen.within(tile.grown(reach)));
    solve_wls(crop(weights, seen), part, context.serial());
    for (int c = 0; c < part.channels(); ++c)
      paste(part[c].view().part(tile.within(seen)), out[c], tile.x, tile.y);
  };
  iterate_tiles(image, reach, 1, context, solve, side);
}

}  // namespace

int phase_wls_reach(const PhaseWlsOptions& options) {
  return std::max(asymmetry_reach(options.edges), solver_reach(weight_curve(options)));
}

void phase_wls(Image& image, const PhaseWlsOptions& options, const NoiseThresholds& thresholds,
               const Context& context, Image* edges) {
  Plane weights = find_edges(image, options, thresholds, context.part(0, 0.45));
  if (edges != nullptr) *edges = Image(weights.copy());

  const WeightCurve curve = weight_curve(options);
  weigh_ties(weights, curve.scale, options.alpha, curve.floor, context.quiet());
  // Eq. 8. Eq. 9 drops λ from its second term by mistake.
  solve_in_tiles(weights, solver_reach(curve), image, context.part(0.45, 1));
}

}  // namespace strata
