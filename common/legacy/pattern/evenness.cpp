#include "common/legacy/pattern/evenness.h"

#include <algorithm>

namespace strata::legacy {

// The bins around a peak, moved to frequency 0, are the spectrum of its strength from place to
// place.
float EvenPeakFinder::evenness_at(int u, int v) {
  const int reach = std::clamp(static_cast<int>(std::hypot(u, v) / 4), 3, 10);
  // Leaves out where the window falls.
  const auto inner = [this](int length) {
    return std::pair{length * 3 / side_,
                     std::min(kEnvelopeSide, length * (kEnvelopeSide - 3) / side_ + 1)};
  };
  const auto [left, right] = inner(cell_.width);
  const auto [top, bottom] = inner(cell_.height);
  const std::vector<float> window = sine_window(2 * reach + 1);
  std::vector<float> powers(static_cast<size_t>(right - left) * (bottom - top));
  for (const RealGrid& spectrum : spectra_) {
    for (int y = 0; y < kEnvelopeSide; ++y) std::fill_n(envelope_.row(y), kEnvelopeSide, 0);
    for (int j = 0; j <= 2 * reach; ++j) {
      for (int i = 0; i <= 2 * reach; ++i)
        envelope_.row(j)[i] = spectrum.bin(u + i - reach, v + j - reach) * window[i] * window[j];
    }
    envelope_.inverse();
    for (int i = 0; i < std::ssize(powers); ++i)
      powers[i] += std::norm(envelope_.row(top + i / (right - left))[left + i % (right - left)]);
  }
  std::ranges::sort(powers);
  return std::sqrt(powers[powers.size() / 4] / (powers[powers.size() * 4 / 5] + 1e-20F));
}

}  // namespace strata::legacy
