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
std::function<GimpProcedure*(GimpPlugIn*)> the_maker;

GimpValueArray* reply(GimpProcedure* procedure, const Outcome& outcome) {
  GError* error = outcome.message.empty()
                      ? nullptr
                      : g_error_new_literal(GIMP_PLUG_IN_ERROR, 0, outcome.message.c_str());
  return gimp_procedure_new_return_values(procedure, outcome.status, error);
}

GimpValueArray* reply_with_layers(GimpProcedure* procedure, const Outcome& outcome) {
  GimpValueArray* values = reply(procedure, outcome);
  if (outcome.status == GIMP_PDB_SUCCESS) {
    std::vector<LayerRef> layers = outcome.layers();
    layers.push_back(nullptr);
    g_value_set_boxed(gimp_value_array_index(values, 1), static_cast<const void*>(layers.data()));
  }
  return values;
}

std::span<const DrawableRef> span_of(GimpDrawable** drawables) {
  if (drawables == nullptr) return {};
  return {drawables, gimp_core_object_array_get_length(reinterpret_cast<GObject**>(drawables))};
}

// For a Filter or an Action, which `run` gets as its data.
template <class Entry>
GimpProcedure* make_entry(GimpPlugIn* plug_in, const Entry& entry, GimpRunImageFunc run,
                          Menu menu = Menu::kEveryday, const char* second_menu = nullptr) {
  GimpProcedure* procedure =
      gimp_image_procedure_new(plug_in, the_name.c_str(), GIMP_PDB_PROC_TYPE_PLUGIN, run,
                               const_cast<Entry*>(&entry), nullptr);
  gimp_procedure_set_image_types(procedure, "RGB*, GRAY*");
  gimp_procedure_set_sensitivity_mask(procedure, GIMP_PROCEDURE_SENSITIVE_DRAWABLE);
  gimp_procedure_set_documentation(procedure, tr(entry.summary), tr(entry.help), nullptr);
  gimp_procedure_set_menu_label(procedure, tr(entry.label));
  const std::vector<std::string> paths =
      make_menus(menu, second_menu, [plug_in](const char* parent, const char* label) {
        gimp_plug_in_add_menu_branch(plug_in, parent, tr(label));
        return tr(label);
      });
  for (const std::string& path : paths) gimp_procedure_add_menu_path(procedure, path.c_str());
  gimp_procedure_add_core_object_array_return_value(procedure, "layers", "Layers", "The new layers",
                                                    GIMP_TYPE_LAYER, G_PARAM_READWRITE);
  return procedure;
}

GimpValueArray* answer_filter(GimpProcedure* procedure, GimpRunMode mode, GimpImage* image,
                              GimpDrawable** drawables, GimpProcedureConfig* config,
                              gpointer data) {
  const Filter& filter = *static_cast<const Filter*>(data);
  const auto choose = [&](const ReadTarget& read) -> std::optional<Settings> {
    if (mode == GIMP_RUN_NONINTERACTIVE) return with_points(settings_from(filter, config), config);
    Settings last = with_last_layer(settings_from(filter, config));
    if (mode == GIMP_RUN_WITH_LAST_VALS) return last;
    if (const Parameter* layer = layer_parameter(filter))
      set_in_config(config, *layer, last.real(layer->name));
    std::optional<Settings> chosen = ask(filter, procedure, config, read);
    if (chosen) remember_layer(*chosen);
    return chosen;
  };
  return reply_with_layers(procedure, run_job(filter, mode, image, span_of(drawables), choose));
}

GimpProcedure* make_filter(GimpPlugIn* plug_in, const Filter& filter) {
  GimpProcedure* procedure =
      make_entry(plug_in, filter, answer_filter, filter.menu, filter.second_menu);
  for (const Parameter& parameter : filter.parameters) add_argument(procedure, parameter);
  return procedure;
}

GimpValueArray* answer_action(GimpProcedure* procedure, GimpRunMode /*mode*/, GimpImage* image,
                              GimpDrawable** drawables, GimpProcedureConfig* /*config*/,
                              gpointer data) {
  return reply_with_layers(
      procedure, run_action(*static_cast<const Action*>(data), image, span_of(drawables)));
}

GimpValueArray* answer_service(GimpProcedure* procedure, GimpProcedureConfig* config,
                               gpointer data) {
  gchar* argument = nullptr;
  g_object_get(config, "argument", &argument, nullptr);
  return reply(procedure, attempt([&] { static_cast<const Service*>(data)->run(take(argument)); }));
}

GimpProcedure* make_service(GimpPlugIn* plug_in, const Service& service) {
  GimpProcedure* procedure =
      gimp_procedure_new(plug_in, service.procedure, GIMP_PDB_PROC_TYPE_PLUGIN, answer_service,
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

int serve(const Action& action, int argc, char** argv) {
  the_name = action.procedure;
  the_maker = [&action](GimpPlugIn* plug_in) { return make_entry(plug_in, action, answer_action); };
  return start(argc, argv);
}

int serve(const Service& service, int argc, char** argv) {
  the_name = service.procedure;
  the_maker = [&service](GimpPlugIn* plug_in) { return make_service(plug_in, service); };
  return start(argc, argv);
}

}  // namespace strata::host
