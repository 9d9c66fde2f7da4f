#include "plugins/gegl/properties.h"

#include <gegl-plugin.h>

#include "common/base/text.h"

namespace strata::live {
namespace {

GType enum_for(const Filter& filter, const Parameter& parameter) {
  // GObject keeps the array, and GEGL shows a value's name as its label.
  auto* values = g_new0(GEnumValue, parameter.choices.size() + 1);
  for (size_t i = 0; i < parameter.choices.size(); ++i) {
    values[i] = {static_cast<gint>(i), tr(parameter.choices[i].label), parameter.choices[i].name};
  }
  return g_enum_register_static(
      g_intern_string(format("Strata-%s-%s", filter.name, parameter.name).c_str()), values);
}

}  // namespace

GParamSpec* property_for(const Filter& filter, const Parameter& parameter) {
  const std::string_view name = parameter.name;
  if (parameter.needs_layers) return nullptr;
  std::string label = plain_label(parameter.label);
  if (parameter.zero_is_automatic) label = format(tr("%s (0 is automatic)"), label.c_str());
  const char* tooltip = tr(parameter.tooltip);
  const auto flags =
      static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_CONSTRUCT | GEGL_PARAM_PAD_INPUT);
  const auto whole = [](double value) { return static_cast<int>(value); };
  switch (parameter.kind) {
    case Kind::kInteger: {
      GParamSpec* spec = gegl_param_spec_int(
          parameter.name, label.c_str(), tooltip, whole(parameter.min), whole(parameter.max),
          whole(parameter.initial), whole(parameter.min), whole(parameter.slider_end()), 1, flags);
      // It is for the file to remember, and not for the user to choose.
      if (name == "revision") gegl_param_spec_set_property_key(spec, "visible", "0");
      return spec;
    }
    case Kind::kReal: {
      GParamSpec* spec = gegl_param_spec_double(parameter.name, label.c_str(), tooltip,
                                                parameter.min, parameter.max, parameter.initial,
                                                parameter.min, parameter.slider_end(), 1, flags);
      gegl_param_spec_double_set_digits(GEGL_PARAM_SPEC_DOUBLE(spec), parameter.digits);
      gegl_param_spec_double_set_steps(GEGL_PARAM_SPEC_DOUBLE(spec), parameter.step(),
                                       5 * parameter.step());
      return spec;
    }
    case Kind::kToggle:
      return g_param_spec_boolean(parameter.name, label.c_str(), tooltip, whole(parameter.initial),
                                  flags);
    case Kind::kChoice:
      return gegl_param_spec_enum(parameter.name, label.c_str(), tooltip,
                                  enum_for(filter, parameter), whole(parameter.initial), flags);
    case Kind::kLayer:
    case Kind::kPoints:
      break;
  }
  return nullptr;
}

double number_from(const GValue* value) {
  if (G_VALUE_HOLDS_DOUBLE(value)) return g_value_get_double(value);
  if (G_VALUE_HOLDS_ENUM(value)) return g_value_get_enum(value);
  return G_VALUE_HOLDS_INT(value) ? g_value_get_int(value) : g_value_get_boolean(value);
}

void set_number(GValue* value, double number) {
  if (G_VALUE_HOLDS_DOUBLE(value)) return g_value_set_double(value, number);
  if (G_VALUE_HOLDS_ENUM(value)) return g_value_set_enum(value, static_cast<int>(number));
  if (G_VALUE_HOLDS_INT(value)) return g_value_set_int(value, static_cast<int>(number));
  g_value_set_boolean(value, number != 0);
}

}  // namespace strata::live
