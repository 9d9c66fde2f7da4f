// A filter's parameters as GObject properties.
#pragma once

#include <glib-object.h>

#include "common/description/filter.h"

namespace strata::live {

// Null for the parameters that choose layers, since an operation has one output.
GParamSpec* property_for(const Filter& filter, const Parameter& parameter);

double number_from(const GValue* value);
void set_number(GValue* value, double number);

}  // namespace strata::live
