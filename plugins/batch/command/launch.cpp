#include "plugins/batch/command/launch.h"

#include <glib.h>

#include <fstream>
#include <vector>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/order.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

constexpr bool kGimp3 = STRATA_GIMP_API == 3;

std::string escaped(const fs::path& path) {
  std::string text;
  for (const char letter : glib_name(path)) {
    if (letter == '"' || letter == '\\') text += '\\';
    text += letter;
  }
  return text;
}

void write_gimprc(const fs::path& folder, const fs::path& plugin_folder) {
  std::ofstream file(folder / "gimprc");
  file << "(plug-in-path \"" << escaped(plugin_folder) << G_SEARCHPATH_SEPARATOR
       << "${gimp_plug_in_dir}/plug-ins\")\n(temp-path \"" << escaped(folder)
       << "\")\n(swap-path \"" << escaped(folder) << "\")\n"
       << "(check-updates no)\n(save-document-history no)\n(thumbnail-size none)\n"
       << "(export-metadata-exif yes)\n(export-metadata-xmp yes)\n(export-metadata-iptc yes)\n";
  if (kGimp3) file << "(metadata-rotation-policy rotate)\n";
  // Without its list of plug-ins, GIMP spends seconds starting each of them to ask what it does.
  const fs::path cache = path_from_glib(g_get_user_cache_dir()) / "strata";
  if (g_mkdir_with_parents(glib_name(cache).c_str(), 0700) == 0)
    file << "(pluginrc-path \"" << escaped(cache / "pluginrc-" STRATA_GIMP_VERSION) << "\")\n";
  // GIMP 3 trusts that list only if it knows that its language has not changed.
  if (kGimp3) file << "(language \"en_US\")\n(prev-language \"en_US\")\n";
}

}  // namespace

fs::path find_gimp() {
  if (const char* chosen = g_getenv("STRATA_GIMP"); chosen != nullptr && *chosen != '\0') {
    g_autofree gchar* found = g_find_program_in_path(chosen);
    if (found != nullptr) return path_from_glib(found);
    throw Error(format(tr("STRATA_GIMP is %s, which is no program."), chosen));
  }
  const char* const versioned = "gimp-console-" STRATA_GIMP_VERSION;
  // GLib would take a version's ".0" for the ending.
  const char* const ending = G_DIR_SEPARATOR == '\\' ? ".exe" : "";
  std::vector<fs::path> folders = usual_gimp_folders();
  folders.insert(folders.begin(), fs::path());
  for (const fs::path& folder : folders) {
    for (const char* name :
         {versioned, kGimp3 ? "gimp-console-3" : "gimp-console-2", "gimp-console"}) {
      g_autofree gchar* found = g_find_program_in_path((glib_name(folder / name) + ending).c_str());
      if (found != nullptr) return path_from_glib(found);
    }
  }
  throw Error(format(tr("%s was not found. Install GIMP, add its folder to PATH, or name the "
                        "program in STRATA_GIMP."),
                     versioned));
}

std::unique_ptr<ProcessFamily> launch(const Installation& installation, const fs::path& folder,
                                      const fs::path& log) {
  write_gimprc(folder, installation.plugin_folder);
  std::vector<std::string> command{
      glib_name(installation.gimp),
      "--no-interface",
      "--no-data",
      "--stack-trace-mode=never",
      "--gimprc",
      glib_name(folder / "gimprc"),
      "--batch-interpreter=plug-in-script-fu-eval",
      "--batch",
      format("(%s RUN-NONINTERACTIVE \"%s\")", kProcedure, kOrderVariable)};
  command.emplace_back(kGimp3 ? "--quit" : "--batch=(gimp-quit 0)");
  std::map<std::string, std::string> variables{
      {kOrderVariable, glib_name(folder)},
      {kGimp3 ? "GIMP3_DIRECTORY" : "GIMP2_DIRECTORY", glib_name(folder / "profile")},
      // Some loaders tell of damage only in a message, which must be recognised.
      {"LANGUAGE", "en"}};
  // Each of 2.10's loaders and exporters would try out every conversion in babl's cache anew.
  if (!kGimp3) variables["BABL_INHIBIT_CACHE"] = "1";
  return std::make_unique<ProcessFamily>(command, variables, log);
}

}  // namespace strata::batch
