#pragma once

#include <functional>

#include "plugins/host/ui/form.h"

namespace strata::host {

// Fills `dialog` with the preview and the controls, calls `run`, destroys the dialog, and returns
// what `run` did.
bool run_dialog(GtkWidget* dialog, Form& form, const ReadTarget& read,
                const std::function<bool()>& run);

}  // namespace strata::host
