// From a result's overlays to the pixels of layers that lie over the source.
#pragma once

#include "common/description/filter.h"
#include "plugins/pixels/source.h"

namespace strata::host {

inline bool has_overlays(const Filter& filter) {
  return filter.writes == Writes::kPatch || filter.writes == Writes::kRetouch;
}

// `rect` of one overlay.
class Overlay {
 public:
  Overlay(const Source& source, const std::vector<Patch>& patches, bool adds, const Rect& rect);

  // How far each pixel shows, the selection included.
  const Plane& share() const { return share_; }
  // With alpha. One that adds is for the mode Grain merge. The share is in the alpha, unless it is
  // to be a layer mask.
  Pixels pixels(bool masked) const;
  // Lays it over native values with alpha.
  void lay_over(Image& below) const;

 private:
  const Source& source_;
  Rect rect_;
  bool adds_;
  Image native_;  // The values, or what is added; and then 1 wherever a patch lies.
  Plane share_;
};

// The source with all of the result's overlays on it.
Pixels render_overlaid(const Source& source, const Result& result, const Settings& settings,
                       const Rect& rect);

}  // namespace strata::host
