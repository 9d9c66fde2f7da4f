// The kinds of thing that a filter can write. Each has its twin in result.h, one writer in the
// host, and one painter for the preview.
#pragma once

#include <string>
#include <variant>
#include <vector>

#include "common/description/settings.h"

namespace strata {

// The ids of what the preview can show besides layers. The mask's also names its file.
inline constexpr const char *kResultId = "result", *kViewId = "view", *kTintId = "tint",
                            *kMaskId = "mask";

// A layer that a filter makes, or something else that its preview can show.
struct Part {
  enum class Use {
    kTexture,
    kPicture,  // It is in place of the source's pixels.
    kOverlay,  // It is transparent where the source stays.
    kMap,
  };

  std::string id;     // In file names.
  std::string label;  // The layer's name; translated.
  double gain = 1;    // A texture's weight in the adjusted layer.
  Use use = Use::kTexture;
};
using Parts = std::vector<Part>;

// The one texture of most filters, weighted by `gain` if they have that.
Parts single_texture(const Settings& settings);

// Each kind has layers(), those that hold pixels in the order in which the procedure returns them;
// views(), what its preview can show but for the mask; and kMakesMask.

// A structure and its textures, or an adjusted layer, in place of the source; and the maps whose
// toggles are on.
struct WritesSplit {
  static constexpr bool kMakesMask = false;
  Parts (*textures)(const Settings&) = single_texture;

  Parts layers(const Settings& settings) const;
  Parts views(const Settings& settings) const;
};

// A texture over the source.
struct WritesAddition {
  static constexpr bool kMakesMask = false;
  Parts (*textures)(const Settings&);

  Parts layers(const Settings& settings) const { return textures(settings); }
  Parts views(const Settings& settings) const;
};

struct WritesMaps {
  static constexpr bool kMakesMask = false;
  Parts (*maps)(const Settings&);

  Parts layers(const Settings& settings) const;
  Parts views(const Settings& settings) const { return layers(settings); }
};

// One overlay, on which further runs collect.
struct WritesMending {
  static constexpr bool kMakesMask = false;
  Parts (*overlays)();

  Parts layers(const Settings& settings) const;
  Parts views(const Settings& settings) const;
};

// A group of overlays with masks, the lowest first; or an adjusted layer.
struct WritesRetouch {
  static constexpr bool kMakesMask = true;
  Parts (*overlays)();

  Parts layers(const Settings& settings) const;
  Parts views(const Settings& settings) const;
};

// No layer: the mask is combined with the image's selection.
struct WritesSelection {
  enum class Combination { kReplace, kAdd, kSubtract, kIntersect };

  static constexpr bool kMakesMask = true;
  Combination (*combination)(const Settings&);

  Parts layers(const Settings& /*settings*/) const { return {}; }
  Parts views(const Settings& /*settings*/) const { return {}; }
};

using Writes = std::variant<WritesSplit, WritesAddition, WritesMaps, WritesMending, WritesRetouch,
                            WritesSelection>;

// Those of the filter's kind.
Parts written_layers(const Settings& settings);
// All that the preview can show.
Parts preview_choices(const Settings& settings);
// The textures, whether they become layers or are mixed into one; and the maps.
Parts textures_of(const Settings& settings);
Parts maps_of(const Settings& settings);
// Whether the result has a mask.
bool makes_mask(const Settings& settings);

}  // namespace strata
