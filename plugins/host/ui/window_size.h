#pragma once

#include "plugins/host/ui/form.h"

namespace strata::host {

// Gives the window the size that the user left the last of our dialogs at, as far as the screen
// allows, and saves its own when it goes.
void keep_size(GtkWidget* window);

}  // namespace strata::host
