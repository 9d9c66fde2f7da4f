// The GEGL module's entry points.
#include <gegl-plugin.h>
#include <gmodule.h>

#include <filesystem>

#include "common/base/data_folder.h"
#include "common/catalogue.h"
#include "plugins/gegl/operation.h"

namespace strata::live {
namespace {

namespace fs = std::filesystem;

// Nothing but the module may lie in GEGL's folder, so the data stay with the plug-ins: where they
// were installed, or in the user's folder, where an archive is unpacked. The variable is for
// running from a build folder.
fs::path find_data(const fs::path& module) {
  if (const char* chosen = g_getenv("STRATA_DATA_DIR")) return chosen;
  std::error_code ignored;
  fs::path installed = STRATA_DATA_DIR;
  for (const fs::path& folder : {fs::weakly_canonical(module, ignored).parent_path() /
                                     installed.lexically_relative(STRATA_GEGL_DIR),
                                 fs::path(g_get_user_config_dir()) / "GIMP" / STRATA_GIMP_VERSION /
                                     "plug-ins" / "strata-data"}) {
    fs::path plain = folder.lexically_normal();
    if (fs::is_directory(plain / "models", ignored)) return plain;
  }
  return installed;
}

}  // namespace
}  // namespace strata::live

extern "C" {

[[gnu::visibility("default")]] G_MODULE_EXPORT const GeglModuleInfo* gegl_module_query(
    GTypeModule* /*module*/) {
  static const GeglModuleInfo info{GEGL_MODULE_ABI_VERSION};
  return &info;
}

// GLib calls this as it opens the module.
[[gnu::visibility("default")]] G_MODULE_EXPORT const gchar* g_module_check_init(
    GModule* module) try {
  // The types and the cache must outlive GEGL's habit of unloading what is not in use.
  g_module_make_resident(module);
  strata::set_data_folder(strata::live::find_data(g_module_name(module)));
  return nullptr;
} catch (const std::exception&) {
  return "Strata cannot look for its data folder";
}

[[gnu::visibility("default")]] G_MODULE_EXPORT gboolean
gegl_module_register(GTypeModule* /*module*/) try {
  for (const strata::Filter* filter : strata::filters::all()) {
    if (filter->live) strata::live::register_operation(*filter);
  }
  return TRUE;
} catch (const std::exception& error) {
  g_warning("Strata: %s", error.what());
  return FALSE;
}

}  // extern "C"
