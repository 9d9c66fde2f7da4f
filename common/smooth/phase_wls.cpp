#include "common/smooth/phase_wls.h"

#include <algorithm>
#include <cmath>

#include "common/image/pointwise.h"
#include "common/image/resample.h"
#include "common/smooth/wls.h"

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

}  // namespace

int phase_wls_reach(const PhaseWlsOptions& options) {
  const WeightCurve curve = weight_curve(options);
  return std::max(asymmetry_reach(options.edges),
                  static_cast<int>(5 * std::sqrt(curve.scale / curve.floor)));
}

void phase_wls(Image& image, const PhaseWlsOptions& options, const NoiseThresholds& thresholds,
               const Context& context, Image* edges) {
  Plane weights = find_edges(image, options, thresholds, context.part(0, 0.45));
  if (edges != nullptr) *edges = Image(weights.copy());

  const WeightCurve curve = weight_curve(options);
  transform_into(
      weights, context.quiet(),
      [curve, alpha = options.alpha](float asymmetry) {
        return curve.scale / ((asymmetry > 0 ? std::pow(asymmetry, alpha) : 0) + curve.floor);
      },
      weights);

  // Eq. 8. Eq. 9 drops λ from its second term by mistake.
  solve_wls(weights, image, context.part(0.45, 1));
}

}  // namespace strata
