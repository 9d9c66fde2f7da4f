// Banding, or one direction of a coarse weave. It is too wide or too faint for the networks, which
// see only a few of its periods, so it is fitted to the whole picture.
#pragma once

#include <array>
#include <complex>
#include <vector>

#include "common/image/coarse_grid.h"
#include "common/image/picture.h"

namespace strata {

// How strongly a wave shows at each tone. It rises with the tone if the wave multiplies the light,
// is level if it adds to it, and falls to nothing where the picture is clipped.
struct ToneCurve {
  static constexpr std::array kKnots{0.0F, 0.03F, 0.2F, 0.55F, 0.96F, 1.0F};
  std::array<float, kKnots.size()> gains{};

  Plane of(const Plane& tones) const;
};

// picture = photo + curve(photo) · Σₕ Re(cₕ |A| uʰ), where u is the phase of
// A(x, y) · exp(2πi (across · x + down · y)). The envelope A lets it bend and fade.
struct Wave {
  double across = 0, down = 0;  // In cycles per pixel.
  Image envelope;               // Its real and imaginary parts.
  Nodes nodes;
  std::vector<std::complex<float>> harmonics{1};
  std::vector<ToneCurve> curves;  // One for each channel.

  float frequency() const { return static_cast<float>(std::hypot(across, down)); }
  // |A| at the nodes.
  Plane depths() const;
  // |A|, and the two parts of u.
  Image phases_at(const Places& xs, const Places& ys) const;
  // Takes it out of `image`, where its sum over the harmonics is `relief`.
  void take_from(Image& image, const Plane& relief) const;
};

// The sum over these harmonics.
Plane relief_of(const Image& phases, const std::vector<std::complex<float>>& harmonics);

// A picture less its waves, which were fitted to these bounds.
class WithoutWaves final : public Picture {
 public:
  WithoutWaves(const Picture& picture, const std::vector<Wave>& waves, const Rect& fitted)
      : picture_(picture), waves_(waves), fitted_(fitted) {}

  Rect bounds() const override { return picture_.bounds(); }
  int channels() const override { return picture_.channels(); }
  Rect selected() const override { return picture_.selected(); }
  Image read(const Rect& rect, const Context& context) const override;

 private:
  const Picture& picture_;
  const std::vector<Wave>& waves_;
  Rect fitted_;
};

}  // namespace strata
