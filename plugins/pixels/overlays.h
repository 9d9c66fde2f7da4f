// From a result's overlays to the pixels of layers that lie over the source.
#pragma once

#include <span>

#include "common/description/result.h"
#include "plugins/pixels/source.h"

namespace strata::host {

// `rect` of one overlay.
class OverlayPixels {
 public:
  OverlayPixels(const Source& source, const Overlay& overlay, const Rect& rect);

  // How far each pixel shows, the selection included.
  const Plane& share() const { return share_; }
  // With alpha. One that adds is for the mode Grain merge. The share is in the alpha, unless it is
  // to be a layer mask.
  Pixels pixels(bool masked) const;
  // Whether such a layer over the source looks as if the source's own pixels had changed. It does
  // not where they are to be partly transparent.
  bool fits_over_source() const;
  // Lays it over native values with alpha.
  void lay_over(Image& below) const;

 private:
  const Source& source_;
  Rect rect_;
  bool adds_;
  Image native_;  // The values, or what is added; and then 1 wherever a patch lies.
  Plane share_;
  Plane opacity_;  // Of the new pixels.
};

// The source with these on it, the lowest first.
Pixels render_overlaid(const Source& source, std::span<const Overlay> overlays, const Rect& rect);

}  // namespace strata::host
