#pragma once

#include "plugins/host/ui/form.h"

namespace strata::host {

// Opens the filter's page of the installed manual in the user's browser, or says why not.
void show_help(const Filter& filter);

// GIMP's own button would look in GIMP's manual, and go to the network if that is not installed.
void add_help_button(GtkWidget* dialog, const Filter& filter);

}  // namespace strata::host
