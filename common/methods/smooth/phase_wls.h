// Yu and Sato, "Structure-Preserving Image Smoothing via Phase Congruency-aware Weighted Least
// Square".
#pragma once

#include "common/edges/asymmetry.h"

namespace strata {

struct PhaseWlsOptions {
  AsymmetryOptions edges;
  // At the paper's s of 13. It grows with s², so that an enlarged picture is smoothed alike, except
  // with the paper's detector.
  float lambda = 0.01F;
  float alpha = 1.5F;

  // Large scales have no fine detail, so their edges are found in an image this much smaller.
  int reduction() const { return edges.s < 40 ? 1 : static_cast<int>(edges.s / 19.5F); }
  AsymmetryOptions reduced_edges() const {
    return {edges.s / static_cast<float>(reduction()), edges.a, edges.detector};
  }
};

// Beyond this distance the image's effect on a pixel is negligible.
int phase_wls_reach(const PhaseWlsOptions& options);

// Replaces `image` by its structure. `thresholds` were measured with reduced_edges(). If `edges` is
// given, it receives FA.
void phase_wls(Image& image, const PhaseWlsOptions& options, const NoiseThresholds& thresholds,
               const Context& context, Image* edges = nullptr);

}  // namespace strata
