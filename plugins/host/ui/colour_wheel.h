#pragma once

#include "plugins/host/ui/form.h"

namespace strata::host {

// The key to an orientation map: each spoke has the colour of stripes that run along it.
GtkWidget* colour_wheel(const Legend& legend);

}  // namespace strata::host
