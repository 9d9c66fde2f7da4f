// What Split Texture and Enhance or Attenuate Texture share.
#pragma once

#include <array>

#include "common/description/filter.h"
#include "common/split/noise.h"
#include "common/split/texture.h"

namespace strata {

Parameter texture_size_parameter();
Parameter strength_parameter();

// Fine, medium and coarse.
std::vector<Part> three_scales();

// That of the filters that write pixels, and of new live ones.
inline constexpr const SplitTuning& kNewestSplit = kFirstSplit;

float size_in_force(const SplitTuning& tuning, const Settings& settings, const Rect& bounds);
std::optional<Settings> shrunk_size(const Settings& settings, const Rect& bounds, int octaves);

// What the two filters ask of the method, beyond the size and the strength.
struct Division {
  bool scales = false;
  bool brightness_only = false;
  const NoiseLevel* noise = nullptr;  // If it is not to be enhanced.
};

Result run_split(const SplitTuning& tuning, const Request& request, const Division& division,
                 const Context& context);
int split_planes(const Settings& settings, int channels);

}  // namespace strata
