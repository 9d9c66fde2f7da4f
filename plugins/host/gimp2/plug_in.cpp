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
using Arguments = std::span<const GimpParam>;
std::function<void()> the_query;
std::function<std::span<GimpParam>(Arguments)> the_run;

GimpParamDef definition(GimpPDBArgType type, const char* name, const char* description) {
  return {type, const_cast<gchar*>(name), const_cast<gchar*>(description)};
}

GimpParamDef run_mode_definition() {
  return definition(GIMP_PDB_INT32, "run-mode",
                    "The run mode { RUN-INTERACTIVE (0), RUN-NONINTERACTIVE (1) }");
}

// The return values must outlive the call.
std::span<GimpParam> reply(Outcome outcome, bool with_layers) {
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
  return returned;
}

// The editions share their last values.
Settings last_settings(const Filter& filter) {
  std::string saved(gimp_get_data_size(filter.procedure().c_str()), '\0');
  if (!saved.empty()) gimp_get_data(filter.procedure().c_str(), saved.data());
  Settings settings(filter);
  settings.load(saved);
  return settings;
}

// For a Filter or an Action. Without a label it has no place in the menus.
template <class Entry>
void install(const Entry& entry, const std::string& procedure, const char* label,
             std::span<const Parameter> parameters) {
  std::vector arguments{run_mode_definition(), definition(GIMP_PDB_IMAGE, "image", "The image"),
                        definition(GIMP_PDB_DRAWABLE, "drawable", "The layer to filter")};
  std::list<std::string> descriptions;
  for (const Parameter& parameter : parameters) {
    descriptions.push_back(format("%s (%s; default %s)", parameter.tooltip,
                                  parameter.allowed().c_str(),
                                  parameter.spell(parameter.initial).c_str()));
    arguments.push_back(
        definition(argument_type(parameter), parameter.name, descriptions.back().c_str()));
  }
  const std::array results{definition(GIMP_PDB_INT32, "num-layers", "How many layers were made"),
                           definition(GIMP_PDB_INT32ARRAY, "layers", "The new layers")};

  gimp_install_procedure(procedure.c_str(), entry.summary, entry.help, kAuthors, kLicence, kYear,
                         label, "RGB*, GRAY*", GIMP_PLUGIN, static_cast<gint>(arguments.size()),
                         results.size(), arguments.data(), results.data());
}

void add_to_menus(const std::string& procedure, Menu menu, const char* second_menu) {
  // 2.10 keeps the texts when the language changes, and translates them itself.
  gimp_plugin_domain_register(kTextDomain, (data_folder() / "locale").string().c_str());
  const std::vector<std::string> paths =
      make_menus(menu, second_menu, [](const char* parent, const char* label) {
        gimp_plugin_menu_branch_register(parent, label);
        return label;
      });
  for (const std::string& path : paths) gimp_plugin_menu_register(procedure.c_str(), path.c_str());
}

void install_filter(const Filter& filter) {
  const int newest = filter.newest_edition();
  for (int edition = 1; edition <= newest; ++edition) {
    const auto later = std::ranges::find(filter.parameters, edition + 1, &Parameter::edition);
    install(filter, filter.procedure(edition), edition == newest ? filter.label : nullptr,
            {filter.parameters.begin(), later});
  }
  add_to_menus(filter.procedure(newest), filter.menu, filter.second_menu);
}

// What each procedure in the menus is given first.
struct Call {
  explicit Call(Arguments all) {
    if (all.size() < kFixedArguments) return;
    mode = static_cast<GimpRunMode>(all[0].data.d_int32);
    image = all[1].data.d_image;
    drawables = {all[2].data.d_drawable};
    rest = all.subspan(kFixedArguments);
  }

  GimpRunMode mode = GIMP_RUN_NONINTERACTIVE;
  ImageRef image = kNone;
  std::array<DrawableRef, 1> drawables{kNone};
  Arguments rest;
};

Outcome answer_filter(const Filter& filter, const Call& call) {
  const auto choose = [&](const ReadTarget& read) -> std::optional<Settings> {
    if (call.mode == GIMP_RUN_NONINTERACTIVE) return settings_from(filter, call.rest);
    if (call.mode == GIMP_RUN_WITH_LAST_VALS) return last_settings(filter);
    std::optional<Settings> chosen = ask(last_settings(filter), read);
    if (chosen) {
      const std::string saved = chosen->save();
      gimp_set_data(filter.procedure().c_str(), saved.data(), saved.size());
    }
    return chosen;
  };
  return run_job(filter, call.mode, call.image, call.drawables, choose);
}

int start(int argc, char** argv) {
  prepare_process(argv[0]);
  static const GimpPlugInInfo info{
      nullptr, nullptr, [] { the_query(); },
      [](const gchar* /*procedure*/, gint count, const GimpParam* arguments, gint* result_count,
         GimpParam** results) {
        const std::span<GimpParam> values = the_run(Arguments(arguments, count));
        *result_count = static_cast<gint>(values.size());
        *results = values.data();
      }};
  return gimp_main(&info, argc, argv);
}

}  // namespace

int serve(const Filter& filter, int argc, char** argv) {
  the_query = [&filter] { install_filter(filter); };
  the_run = [&filter](Arguments all) { return reply(answer_filter(filter, Call(all)), true); };
  return start(argc, argv);
}

int serve(const Action& action, int argc, char** argv) {
  the_query = [&action] {
    install(action, action.procedure, action.label, {});
    add_to_menus(action.procedure, Menu::kEveryday, nullptr);
  };
  the_run = [&action](Arguments all) {
    const Call call(all);
    return reply(run_action(action, call.image, call.drawables), true);
  };
  return start(argc, argv);
}

int serve(const Service& service, int argc, char** argv) {
  the_query = [&service] {
    const std::array arguments{run_mode_definition(),
                               definition(GIMP_PDB_STRING, "argument", "What to do")};
    gimp_install_procedure(service.procedure, service.summary, "", kAuthors, kLicence, kYear,
                           nullptr, nullptr, GIMP_PLUGIN, arguments.size(), 0, arguments.data(),
                           nullptr);
  };
  the_run = [&service](Arguments all) {
    const char* argument = all.size() > 1 ? all[1].data.d_string : nullptr;
    return reply(attempt([&] { service.run(argument == nullptr ? "" : argument); }), false);
  };
  return start(argc, argv);
}

}  // namespace strata::host
