// GIMP's scrolling preview, on pixels that are in memory. Its drawable preview asks the layer
// instead, whose bounds need not be the source's, and which may be gone.
#pragma once

#include "plugins/host/ui/form.h"

namespace strata::host {

// Its positions are the source's own. `space` is the one that the source's numbers are in.
GtkWidget* source_view(const Source& source, const Babl* space);

// `frame` is from displayed().
void show_in(GtkWidget* preview_area, const Pixels& frame);

}  // namespace strata::host
