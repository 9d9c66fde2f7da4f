// Settings as the arguments of a GIMP 3 procedure.
#pragma once

#include "plugins/host/gimp.h"

namespace strata::host {

void add_argument(GimpProcedure* procedure, const Parameter& parameter);

Settings settings_from(const Filter& filter, GimpProcedureConfig* config);
// That has no points, which only a script gives.
Settings with_points(Settings settings, GimpProcedureConfig* config);
void set_in_config(GimpProcedureConfig* config, const Parameter& parameter, double value);

// GIMP leaves layers out of the last values that it keeps. Their ids hold only until it quits, and
// so does this memory.
void remember_layer(const Settings& settings);
Settings with_last_layer(Settings settings);

}  // namespace strata::host
