#pragma once

#include "plugins/host/ui/monitor_colours.h"
#include "plugins/pixels/source.h"
#include "plugins/pixels/viewport.h"

namespace strata::host {

// The selection's outline in dashes of black and white, one of the screen's pixels wide.
class SelectionOutline {
 public:
  explicit SelectionOutline(const Source& source) : source_(&source) {}

  // In the screen's pixels.
  void draw(cairo_t* cairo, const Viewport& viewport);

 private:
  void trace(const Viewport& viewport);

  const Source* source_;
  Surface dashes_{nullptr, cairo_surface_destroy};
  std::array<double, 5> traced_for_{};
};

}  // namespace strata::host
