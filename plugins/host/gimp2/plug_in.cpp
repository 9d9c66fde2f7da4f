#include "plugins/host/plug_in.h"

#include <array>
#include <list>

#include "common/base/data_folder.h"
#include "common/base/text.h"
#include "plugins/host/gimp2/arguments.h"
#include "plugins/host/gimp2/ask.h"
#include "plugins/host/job.h"
#include "plugins/host/support.h"

namespace strata::host {
namespace {

// 2.10's callbacks take no user data.
const Filter* the_filter = nullptr;
Action the_action = nullptr;
const Service* the_service = nullptr;

GimpParamDef definition(GimpPDBArgType type, const char* name, const char* description) {
  return {type, const_cast<gchar*>(name), const_cast<gchar*>(description)};
}

GimpParamDef run_mode_definition() {
  return definition(GIMP_PDB_INT32, "run-mode",
                    "The run mode { RUN-INTERACTIVE (0), RUN-NONINTERACTIVE (1) }");
}

// The return values must outlive the call.
void reply(Outcome outcome, bool with_layers, gint* count, GimpParam** values) {
  static Outcome kept;
  static std::vector<GimpParam> returned;
  static std::vector<LayerRef> layers;
  kept = std::move(outcome);
  layers = kept.layers();
  returned = {int_argument(GIMP_PDB_STATUS, kept.status)};
  if (!kept.message.empty()) {
    returned.push_back(string_argument(kept.message.c_str()));
    // Given too few values, 2.10 adds the array itself, and takes the message for its length.
    if (with_layers) returned.push_back(int_argument(GIMP_PDB_INT32, 0));
  } else if (with_layers && kept.status == GIMP_PDB_SUCCESS) {
    returned.push_back(int_argument(GIMP_PDB_INT32, static_cast<gint32>(layers.size())));
    returned.push_back({GIMP_PDB_INT32ARRAY, {.d_int32array = layers.data()}});
  }
  *count = static_cast<gint>(returned.size());
  *values = returned.data();
}

// The editions share their last values.
Settings last_settings(const Filter& filter) {
  std::string saved(gimp_get_data_size(filter.procedure().c_str()), '\0');
  if (!saved.empty()) gimp_get_data(filter.procedure().c_str(), saved.data());
  Settings settings(filter);
  settings.load(saved);
  return settings;
}

// Only the newest edition has a label, and so a place in the menus.
void install_edition(const Filter& filter, int edition) {
  std::vector arguments{run_mode_definition(), definition(GIMP_PDB_IMAGE, "image", "The image"),
                        definition(GIMP_PDB_DRAWABLE, "drawable", "The layer to filter")};
  std::list<std::string> descriptions;
  for (const Parameter& parameter : filter.parameters) {
    if (parameter.edition > edition) break;
    descriptions.push_back(format("%s (%s; default %s)", parameter.tooltip,
                                  parameter.allowed().c_str(),
                                  parameter.spell(parameter.initial).c_str()));
    arguments.push_back(
        definition(argument_type(parameter), parameter.name, descriptions.back().c_str()));
  }
  const std::array results{definition(GIMP_PDB_INT32, "num-layers", "How many layers were made"),
                           definition(GIMP_PDB_INT32ARRAY, "layers", "The new layers")};

  gimp_install_procedure(
      filter.procedure(edition).c_str(), filter.summary, filter.help, kAuthors, kLicence, kYear,
      edition == filter.newest_edition() ? filter.label : nullptr, "RGB*, GRAY*", GIMP_PLUGIN,
      static_cast<gint>(arguments.size()), results.size(), arguments.data(), results.data());
}

void query_filter() {
  const Filter& filter = *the_filter;
  // 2.10 keeps the texts when the language changes, and translates them itself.
  gimp_plugin_domain_register(kTextDomain, (data_folder() / "locale").string().c_str());
  for (int edition = 1; edition <= filter.newest_edition(); ++edition)
    install_edition(filter, edition);
  const std::vector<std::string> paths =
      make_menus(filter, [](const char* parent, const char* label) {
        gimp_plugin_menu_branch_register(parent, label);
        return label;
      });
  for (const std::string& path : paths)
    gimp_plugin_menu_register(filter.procedure(filter.newest_edition()).c_str(), path.c_str());
}

void run_filter(const gchar* /*procedure*/, gint count, const GimpParam* arguments,
                gint* result_count, GimpParam** results) {
  const Filter& filter = *the_filter;
  const std::span all(arguments, count);
  const bool complete = count >= kFixedArguments;
  const auto mode =
      complete ? static_cast<GimpRunMode>(all[0].data.d_int32) : GIMP_RUN_NONINTERACTIVE;
  const auto choose = [&](const Target& target) -> std::optional<Settings> {
    if (mode == GIMP_RUN_NONINTERACTIVE) return settings_from(filter, all.subspan(kFixedArguments));
    if (mode == GIMP_RUN_WITH_LAST_VALS) return last_settings(filter);
    std::optional<Settings> chosen = ask(last_settings(filter), target);
    if (chosen) {
      const std::string saved = chosen->save();
      gimp_set_data(filter.procedure().c_str(), saved.data(), saved.size());
    }
    return chosen;
  };
  const std::array drawables{complete ? all[2].data.d_drawable : kNone};
  const ImageRef image = complete ? all[1].data.d_image : kNone;
  reply(the_action != nullptr ? run_action(the_action, image, drawables)
                              : run_job(filter, mode, image, drawables, choose),
        true, result_count, results);
}

void query_service() {
  const std::array arguments{run_mode_definition(),
                             definition(GIMP_PDB_STRING, "argument", "What to do")};
  gimp_install_procedure(the_service->procedure, the_service->summary, "", kAuthors, kLicence,
                         kYear, nullptr, nullptr, GIMP_PLUGIN, arguments.size(), 0,
                         arguments.data(), nullptr);
}

void run_service(const gchar* /*procedure*/, gint count, const GimpParam* arguments,
                 gint* result_count, GimpParam** results) {
  const char* argument = count > 1 ? arguments[1].data.d_string : nullptr;
  reply(attempt([&] { the_service->run(argument == nullptr ? "" : argument); }), false,
        result_count, results);
}

}  // namespace

int serve(const Filter& filter, int argc, char** argv) {
  the_filter = &filter;
  prepare_process(argv[0]);
  static const GimpPlugInInfo info{nullptr, nullptr, query_filter, run_filter};
  return gimp_main(&info, argc, argv);
}

int serve(const Filter& description, Action action, int argc, char** argv) {
  the_action = action;
  return serve(description, argc, argv);
}

int serve(const Service& service, int argc, char** argv) {
  the_service = &service;
  prepare_process(argv[0]);
  static const GimpPlugInInfo info{nullptr, nullptr, query_service, run_service};
  return gimp_main(&info, argc, argv);
}

}  // namespace strata::host
