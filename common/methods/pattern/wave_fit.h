// Fits one wave by weighted least squares. Each part of it is kept only as far as it stands above
// what the photo gives at the frequencies beside it.
#pragma once

#include <array>
#include <functional>

#include "common/methods/pattern/wave.h"
#include "common/methods/pattern/wave_ground.h"

namespace strata {

// What tells a wave from a thing in the picture.
struct WaveSigns {
  float significance = 0;  // In standard deviations of what a photo has by chance.
  float depth = 0;         // Its usual amplitude, where it is.
  // The share that has it, of the places that could show it. A fence or a shirt ends.
  float spread = 0;
  // How much the finest detail comes and goes with it, from 0 to 1. That of type or blinds does.
  float graininess = 0;
  float detail = 0;  // The mean size of that detail, where the wave is.
};

class WaveFit {
 public:
  // The frequency, in cycles per pixel, is right to within `doubt`.
  WaveFit(const WaveGround& ground, double across, double down, double doubt);

  // At first a deep wave spills into the frequencies beside it, and seems less significant.
  WaveSigns signs() const;
  // One round of fitting, which takes several times as long as the signs.
  void refine();
  Wave finish();
  // After that, the ground's tones less the wave.
  Image& photo() { return photo_; }

 private:
  // Complex sums over blocks of the ground.
  using Sums = Image;
  using Response = std::function<std::complex<float>(double across, double down)>;
  // In shares of the wave's frequency.
  static constexpr std::array kBeside{0.72F, 0.84F, 1.16F, 1.3F};

  void weigh();
  Sums demodulate(const Plane& weighted, double share) const;
  void sharpen_frequency(double doubt);
  void gather();
  float graininess(const Plane& power) const;
  std::vector<std::complex<float>> harmonics_times(const Response& response) const;
  void update_photo();
  void fit_envelope();
  void fit_harmonics(const Image& phases);
  void fit_curves();
  std::vector<float> blurs() const;

  const WaveGround& ground_;
  Wave wave_;
  int block_;  // In the ground's pixels, as is
  float period_;
  Image photo_;  // The ground less the wave so far.
  // At the ground's corners: the wave's slope; and the photo's, with their weights, and how
  // strongly the wave shows.
  Plane expected_, slopes_, weights_, gains_;
  // For each block: its weight, and that times the amplitude at the frequency and beside it.
  Plane masses_;
  Sums found_;
  std::array<Sums, kBeside.size()> beside_;
};

}  // namespace strata
