#include "plugins/host/gimp2/arguments.h"

namespace strata::host {

GimpPDBArgType argument_type(const Parameter& parameter) {
  switch (parameter.kind) {
    case Kind::kReal:
      return GIMP_PDB_FLOAT;
    case Kind::kChoice:
    case Kind::kPoints:
      return GIMP_PDB_STRING;
    case Kind::kLayer:
      return GIMP_PDB_LAYER;
    default:
      return GIMP_PDB_INT32;
  }
}

Settings settings_from(const Filter& filter, std::span<const GimpParam> arguments) {
  Settings settings(filter);
  for (size_t i = 0; i < std::min(arguments.size(), filter.parameters.size()); ++i) {
    const Parameter& parameter = filter.parameters[i];
    const GimpParamData& data = arguments[i].data;
    if (argument_type(parameter) == GIMP_PDB_STRING) {
      settings.set(parameter.name, data.d_string == nullptr ? "" : data.d_string);
    } else {
      settings.set(parameter.name, parameter.kind == Kind::kReal ? data.d_float : data.d_int32);
    }
  }
  return settings;
}

GimpParam int_argument(GimpPDBArgType type, gint32 value) { return {type, {.d_int32 = value}}; }

GimpParam string_argument(const char* text) {
  return {GIMP_PDB_STRING, {.d_string = const_cast<gchar*>(text)}};
}

}  // namespace strata::host
