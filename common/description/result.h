// What a filter computes: one of these for each kind in writes.h.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "common/image/patch.h"
#include "common/kernels/octave.h"

namespace strata {

// Where the thing is that a filter has found, or that the user has pointed at.
struct ResultMask {
  Rect area;
  Plane values;  // Empty for no mask.

  // 0 outside the area; with no mask, 1 all over.
  Plane in(const Rect& rect) const;
};

// By their ids.
using MapImages = std::map<std::string, Image>;

struct Split {
  // Where the images lie in the picture. It holds all of the requested region that is visible.
  Rect area;
  // Ever smoother versions of the picture, one for each texture. The last is the structure.
  std::vector<Image> levels;
  MapImages maps;
  ResultMask mask;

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
  void spell_out(const Rect& rect, Doubler& doubler, Split& out) const;
};

// All of it so, with its maps. Of a compact one, only `part` if that is given.
Split spelled_out(Split split, const std::optional<Rect>& part = {});

struct Addition {
  // Its one level is the source less the new texture, which a gain above 1 therefore adds.
  Split split;
};

struct Maps {
  Rect area;
  MapImages images;
};

// New pixels that lie over the source.
struct Overlay {
  std::shared_ptr<const std::vector<Patch>> patches;
  // Whether it adds to what is below it as much as its patches differ from the source.
  bool adds = false;
};

struct Mending {
  Overlay overlay;
};

struct Retouch {
  std::vector<Overlay> overlays;
  ResultMask mask;
};

struct Selection {
  ResultMask mask;
};

using Result = std::variant<Split, Addition, Maps, Mending, Retouch, Selection>;

// An empty one for a kind that has none.
ResultMask take_mask(Result&& result);

}  // namespace strata
