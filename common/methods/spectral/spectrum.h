// The spectrum S(t) of Eq. 7, and the cuts that it suggests.
#pragma once

#include <vector>

#include "common/image/picture.h"
#include "common/methods/spectral/low_passes.h"

namespace strata {

// The mean |φ| of each component; the first entry, for index 0, is 0.
using Spectrum = std::vector<double>;

// Up to kLatestTime, from samples of the selection. The late part comes from a reduced copy.
Spectrum measure_spectrum(const Picture& picture, const FlowOptions& options,
                          const Context& context);

// The times at which a bump of the spectrum, and so a texture, has ended: the plainest, in order.
std::vector<double> spectrum_valleys(const Spectrum& spectrum, int most);

// `count` rising times: in the valleys, and then where they halve the fullest band.
std::vector<double> automatic_cuts(const Spectrum& spectrum, int count);

// The sum of the components between two times.
double band_amplitude(const Spectrum& spectrum, double from, double to);

}  // namespace strata
