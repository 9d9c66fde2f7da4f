#include "plugins/host/plug_in.h"

#include "common/base/text.h"
#include "plugins/host/gimp3/ask.h"
#include "plugins/host/gimp3/config.h"
#include "plugins/host/job.h"
#include "plugins/host/support.h"

namespace strata::host {
namespace {

// GIMP makes the plug-in object itself, from its type alone.
std::string the_name;
Action the_action = nullptr;
std::function<GimpProcedure*(GimpPlugIn*)> the_maker;

GimpValueArray* reply(GimpProcedure* procedure, const Outcome& outcome) {
  GError* error = outcome.message.empty()
                      ? nullptr
                      : g_error_new_literal(GIMP_PLUG_IN_ERROR, 0, outcome.message.c_str());
  return gimp_procedure_new_return_values(procedure, outcome.status, error);
}

GimpValueArray* run_filter(GimpProcedure* procedure, GimpRunMode mode, GimpImage* image,
                           GimpDrawable** drawables, GimpProcedureConfig* config, gpointer data) {
  const Filter& filter = *static_cast<const Filter*>(data);
  const gsize count =
      drawables == nullptr
          ? 0
          : gimp_core_object_array_get_length(reinterpret_cast<GObject**>(drawables));
  const Outcome outcome =
      the_action != nullptr
          ? run_action(the_action, image, {drawables, count})
          : run_job(filter, mode, image, {drawables, count},
                    [&](const Target& target) -> std::optional<Settings> {
                      if (mode == GIMP_RUN_NONINTERACTIVE)
                        return with_points(settings_from(filter, config), config);
                      if (mode == GIMP_RUN_WITH_LAST_VALS)
                        return with_last_layer(settings_from(filter, config));
                      if (const Parameter* layer = layer_parameter(filter))
                        set_in_config(
                            config, *layer,
                            with_last_layer(settings_from(filter, config)).real(layer->name));
                      std::optional<Settings> chosen = ask(filter, procedure, config, target);
                      if (chosen) remember_layer(*chosen);
                      return chosen;
                    });
  GimpValueArray* values = reply(procedure, outcome);
  if (outcome.status == GIMP_PDB_SUCCESS) {
    std::vector<LayerRef> layers = outcome.layers();
    layers.push_back(nullptr);
    g_value_set_boxed(gimp_value_array_index(values, 1), static_cast<const void*>(layers.data()));
  }
  return values;
}

GimpProcedure* make_filter(GimpPlugIn* plug_in, const Filter& filter) {
  GimpProcedure* procedure =
      gimp_image_procedure_new(plug_in, the_name.c_str(), GIMP_PDB_PROC_TYPE_PLUGIN, run_filter,
                               const_cast<Filter*>(&filter), nullptr);
  gimp_procedure_set_image_types(procedure, "RGB*, GRAY*");
  gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE);
  gimp_procedure_set_documentation(procedure, tr(filter.summary), tr(filter.help), nullptr);
  gimp_procedure_set_menu_label(procedure, tr(filter.label));
  const std::vector<std::string> paths =
      make_menus(filter, [plug_in](const char* parent, const char* label) {
        gimp_plug_in_add_menu_branch(plug_in, parent, tr(label));
        return tr(label);
      });
  for (const std::string& path : paths) gimp_procedure_add_menu_path(procedure, path.c_str());
  for (const Parameter& parameter : filter.parameters) add_argument(procedure, parameter);
  gimp_procedure_add_core_object_array_return_value(procedure, "layers", "Layers", "The new layers",
                                                    GIMP_TYPE_LAYER, G_PARAM_READWRITE);
  return procedure;
}

GimpValueArray* run_service(GimpProcedure* procedure, GimpProcedureConfig* config, gpointer data) {
  gchar* argument = nullptr;
  g_object_get(config, "argument", &argument, nullptr);
  return reply(procedure, attempt([&] { static_cast<const Service*>(data)->run(take(argument)); }));
}

GimpProcedure* make_service(GimpPlugIn* plug_in, const Service& service) {
  GimpProcedure* procedure =
      gimp_procedure_new(plug_in, service.procedure, GIMP_PDB_PROC_TYPE_PLUGIN, run_service,
                         const_cast<Service*>(&service), nullptr);
  gimp_procedure_set_documentation(procedure, service.summary, nullptr, nullptr);
  gimp_procedure_add_enum_argument(procedure, "run-mode", "Run mode", "The run mode",
                                   GIMP_TYPE_RUN_MODE, GIMP_RUN_NONINTERACTIVE, G_PARAM_READWRITE);
  gimp_procedure_add_string_argument(procedure, "argument", "Argument", "What to do", "",
                                     G_PARAM_READWRITE);
  return procedure;
}

void init_class(gpointer type_class, gpointer /*data*/) {
  auto* plug_in_class = static_cast<GimpPlugInClass*>(type_class);
  plug_in_class->query_procedures = [](GimpPlugIn*) {
    return g_list_append(nullptr, g_strdup(the_name.c_str()));
  };
  plug_in_class->create_procedure = [](GimpPlugIn* plug_in, const gchar*) {
    GimpProcedure* procedure = the_maker(plug_in);
    gimp_procedure_set_attribution(procedure, kAuthors, kLicence, kYear);
    return procedure;
  };
  // libgimp would want a copy of the translations inside each plug-in's folder.
  plug_in_class->set_i18n = [](GimpPlugIn*, const gchar*, gchar**, gchar**) -> gboolean {
    return FALSE;
  };
}

int start(int argc, char** argv) {
  prepare_process(argv[0]);
  const GType type =
      g_type_register_static_simple(GIMP_TYPE_PLUG_IN, "StrataPlugIn", sizeof(GimpPlugInClass),
                                    init_class, sizeof(GimpPlugIn), nullptr, GTypeFlags{});
  return gimp_main(type, argc, argv);
}

}  // namespace

int serve(const Filter& filter, int argc, char** argv) {
  the_name = filter.procedure();
  the_maker = [&filter](GimpPlugIn* plug_in) { return make_filter(plug_in, filter); };
  return start(argc, argv);
}

int serve(const Filter& description, Action action, int argc, char** argv) {
  the_action = action;
  return serve(description, argc, argv);
}

int serve(const Service& service, int argc, char** argv) {
  the_name = service.procedure;
  the_maker = [&service](GimpPlugIn* plug_in) { return make_service(plug_in, service); };
  return start(argc, argv);
}

}  // namespace strata::host
