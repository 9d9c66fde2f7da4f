// From a preview's frame to what the monitor is sent, by GIMP's display colour management.
#pragma once

#include <memory>

#include "plugins/host/ui/form.h"
#include "plugins/pixels/gegl_support.h"

namespace strata::host {

using Surface = std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)>;

class MonitorColours {
 public:
  // For the monitor that the widget is on now.
  void follow(GtkWidget* widget);
  // `frame` is from a Previewer.
  Surface surface_of(const Pixels& frame) const;

 private:
  Ref<GimpColorTransform> transform_;  // Null if the monitor takes sRGB.
};

}  // namespace strata::host
