// Feature asymmetry: section 2.1 of Yu and Sato, "Structure-Preserving Image Smoothing via Phase
// Congruency-aware Weighted Least Square".
#pragma once

#include <array>

#include "common/image/context.h"
#include "common/image/plane.h"

namespace strata {

// In the order of the setting's choices.
enum class Detector {
  kMultiScale,   // 2s closes gaps that s leaves, and colour edges count too.
  kSingleScale,  // One scale and brightness alone.
  kPaper,  // That, with Eq. 5's ℓ¹ norm of `odd`. It favours diagonals, unlike the others' ℓ².
};

struct AsymmetryOptions {
  float s = 13;  // Of Eq. 4, where ω is in cycles per pixel.
  float a = 1.5F;
  Detector detector = Detector::kMultiScale;

  bool plain() const { return detector != Detector::kMultiScale; }
  int scales() const { return plain() ? 1 : 2; }
};

// Keeps the amplitude's logarithm and Eq. 5 finite. The kernels have a peak gain of 1.
inline constexpr float kAmplitudeFloor = 5e-4F;

// Ts of Eq. 5, for each scale: of brightness, and of colour.
using NoiseThresholds = std::array<std::array<float, 2>, 2>;

// Measures Ts: a multiple of the amplitude's geometric mean, which sparse edges hardly move.
class NoiseMeter {
 public:
  explicit NoiseMeter(const AsymmetryOptions& options) : options_(options) {}

  // Counts each pixel of `image` by its weight.
  void add(const Image& image, const Plane& weights, const Context& context);
  void add(const NoiseMeter& other);
  NoiseThresholds thresholds() const;

 private:
  AsymmetryOptions options_;
  std::array<std::array<double, 2>, 2> logarithms_{};
  double weight_ = 0;
};

// Where the kernels are cut off.
int asymmetry_reach(const AsymmetryOptions& options);

// FA of Eq. 5, averaged over the scales: near 1 on steps, and 0 on flat colour and periodic
// texture.
Plane feature_asymmetry(const Image& image, const AsymmetryOptions& options,
                        const NoiseThresholds& thresholds, const Context& context);

}  // namespace strata
