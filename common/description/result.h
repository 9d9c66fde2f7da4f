// What a filter computes.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/image/patch.h"
#include "common/kernels/octave.h"

namespace strata {

// The id of the map that says where the texture is that the user has pointed at.
inline constexpr const char* kMaskId = "mask";

struct Result {
  // Where the images lie in the picture. It holds all of the requested region that is visible.
  Rect area;
  // Ever smoother versions of the picture, one for each texture. The last is the structure.
  std::vector<Image> levels;
  std::map<std::string, Image> maps;

  // In place of levels, for a filter whose layers lie over the source: the patches of each.
  std::vector<std::shared_ptr<const std::vector<Patch>>> overlays;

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

// All of it so, with its maps. Of a compact one, only `part` if that is given.
Result spelled_out(Result result, const std::optional<Rect>& part = {});

}  // namespace strata
