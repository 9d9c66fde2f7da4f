#pragma once

#include <vector>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// A Gaussian blur for tiles. An object holds scratch memory for one thread.
//
// Up to σ 4 it is the sampled Gaussian, cut off at 3σ. Above, the taps lie apart and a triangle
// interpolates between them, so the cost grows with √σ. The variance stays σ².
class GaussianFilter {
 public:
  explicit GaussianFilter(float sigma);

  int margin() const { return static_cast<int>(weights_.size() - 1) * spacing_ + spacing_ - 1; }

  // `out` becomes `in` less its margin.
  void apply(const View& in, Plane& out);

 private:
  int spacing_ = 1;
  std::vector<float> weights_;  // From the centre outwards.
  Plane first_;
  Plane second_;
};

// A whole plane, with mirrored borders.
Plane gaussian_blur(const Plane& plane, float sigma, const Context& context);
Image gaussian_blur(const Image& image, float sigma, const Context& context);
// Each pixel by about its own σ, as a mix of the two nearest among blurs that are an octave apart.
Image gaussian_blur_by(const Image& image, const Plane& sigma, const Context& context);

}  // namespace strata
