// What a filter computes.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/kernels/octave.h"

namespace strata {

struct Result {
  // Where the images lie in the picture. It holds all of the requested region that is visible.
  Rect area;
  // Ever smoother versions of the picture, one for each texture. The last is the structure.
  std::vector<Image> levels;
  std::map<std::string, Image> maps;

  // Levels that come before those, as what they have over the structure. That is smooth, and so is
  // kept small.
  std::vector<Reduced> excesses;
  // None, or one for each texture: how much of a gain's part above 1 it takes, place by place.
  std::vector<Reduced> enhanceable;
  // In pixels, for a filter that can protect tones.
  float texture_size = 0;

  int level_count() const { return static_cast<int>(levels.size() + excesses.size()); }
  bool compact() const { return !excesses.empty() || !enhanceable.empty(); }
  int64_t bytes() const;

  // Makes `out` the levels and `enhanceable` of `rect`, each at full size. Memory is reused.
  void spell_out(const Rect& rect, Doubler& doubler, Result& out) const;
};

// All of it so, with its maps.
Result spelled_out(Result result);

}  // namespace strata
