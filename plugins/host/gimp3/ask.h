#pragma once

#include "plugins/host/document/target.h"

namespace strata::host {

// Shows the dialog, which edits `config`. Returns false if the user cancelled.
std::optional<Settings> ask(const Filter& filter, GimpProcedure* procedure,
                            GimpProcedureConfig* config, const ReadTarget& read);

}  // namespace strata::host
