#pragma once

#include <optional>

#include "plugins/host/document/target.h"

namespace strata::host {

// Shows the dialog, starting from `settings`. Nothing means that the user cancelled.
std::optional<Settings> ask(const Settings& settings, const ReadTarget& read);

}  // namespace strata::host
