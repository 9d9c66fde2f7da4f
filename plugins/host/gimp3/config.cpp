#include "plugins/host/gimp3/config.h"

#include "common/base/text.h"
#include "plugins/host/support.h"

namespace strata::host {

void add_argument(GimpProcedure* procedure, const Parameter& parameter) {
  const char* name = parameter.name;
  const char* label = tr(parameter.label);
  const char* tooltip = tr(parameter.tooltip);
  const int initial = static_cast<int>(parameter.initial);
  switch (parameter.kind) {
    case Kind::kInteger:
      return gimp_procedure_add_int_argument(
          procedure, name, label, tooltip, static_cast<int>(parameter.min),
          static_cast<int>(parameter.max), initial, G_PARAM_READWRITE);
    case Kind::kReal:
      return gimp_procedure_add_double_argument(procedure, name, label, tooltip, parameter.min,
                                                parameter.max, parameter.initial,
                                                G_PARAM_READWRITE);
    case Kind::kToggle:
      return gimp_procedure_add_boolean_argument(procedure, name, label, tooltip, initial,
                                                 G_PARAM_READWRITE);
    case Kind::kLayer:
      return gimp_procedure_add_layer_argument(procedure, name, label, tooltip, TRUE,
                                               G_PARAM_READWRITE);
    case Kind::kPoints:
      return gimp_procedure_add_string_argument(
          procedure, name, label, tooltip, "",
          static_cast<GParamFlags>(G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE));
    case Kind::kChoice: {
      GimpChoice* choices = gimp_choice_new();
      int id = 0;
      for (const Choice& choice : parameter.choices) {
        gimp_choice_add(choices, choice.name, id++, tr(choice.label), nullptr);
      }
      return gimp_procedure_add_choice_argument(procedure, name, label, tooltip, choices,
                                                parameter.choices[initial].name, G_PARAM_READWRITE);
    }
  }
}

Settings settings_from(const Filter& filter, GimpProcedureConfig* config) {
  Settings settings(filter);
  for (const Parameter& parameter : filter.parameters) {
    const auto get = [&](auto value) {
      g_object_get(config, parameter.name, &value, nullptr);
      return value;
    };
    if (parameter.kind == Kind::kChoice) {
      settings.set(parameter.name, take(get(static_cast<gchar*>(nullptr))));
    } else if (parameter.kind == Kind::kLayer) {
      const Ref<GimpLayer> layer(get(static_cast<GimpLayer*>(nullptr)));
      settings.set(parameter.name, id_of(layer.get()));
    } else if (parameter.kind != Kind::kPoints) {
      settings.set(parameter.name, parameter.kind == Kind::kReal ? get(0.0) : get(0));
    }
  }
  return settings;
}

Settings with_points(Settings settings, GimpProcedureConfig* config) {
  for (const Parameter& parameter : settings.filter().parameters) {
    if (parameter.kind != Kind::kPoints) continue;
    gchar* text = nullptr;
    g_object_get(config, parameter.name, &text, nullptr);
    settings.set(parameter.name, take(text));
  }
  return settings;
}

void set_in_config(GimpProcedureConfig* config, const Parameter& parameter, double value) {
  if (parameter.kind == Kind::kChoice) {
    g_object_set(config, parameter.name, parameter.spell(value).c_str(), nullptr);
  } else if (parameter.kind == Kind::kLayer) {
    g_object_set(config, parameter.name, layer_from_id(static_cast<int>(value)), nullptr);
  } else if (parameter.kind == Kind::kReal) {
    g_object_set(config, parameter.name, value, nullptr);
  } else {
    g_object_set(config, parameter.name, static_cast<int>(value), nullptr);
  }
}

void remember_layer(const Settings& settings) {
  const Parameter* layer = layer_parameter(settings.filter());
  if (layer == nullptr) return;
  const std::string line = std::string(layer->name) + '=' + settings.text(layer->name);
  GimpParasite* parasite =
      gimp_parasite_new(settings.filter().procedure().c_str(), 0, line.size(), line.data());
  gimp_attach_parasite(parasite);
  gimp_parasite_free(parasite);
}

Settings with_last_layer(Settings settings) {
  if (layer_parameter(settings.filter()) == nullptr) return settings;
  if (GimpParasite* parasite = gimp_get_parasite(settings.filter().procedure().c_str())) {
    guint32 size = 0;
    const auto* line = static_cast<const char*>(gimp_parasite_get_data(parasite, &size));
    settings.load({line, size});
    gimp_parasite_free(parasite);
  }
  return settings;
}

}  // namespace strata::host
