// Settings as the arguments of a GIMP 3 procedure.
#pragma once

#include "plugins/host/gimp.h"

namespace strata::host {

void add_argument(GimpProcedure* procedure, const Parameter& parameter);

Settings settings_from(const Filter& filter, GimpProcedureConfig* config);
void set_in_config(GimpProcedureConfig* config, const Parameter& parameter, double value);

}  // namespace strata::host
