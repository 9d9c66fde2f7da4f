#include "plugins/batch/launch.h"

#include <gio/gio.h>

#include <fstream>
#include <sstream>
#include <vector>

#include "common/base/error.h"
#include "common/base/text.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

constexpr bool kGimp3 = STRATA_GIMP_API == 3;

class TemporaryFolder {
 public:
  TemporaryFolder() {
    g_autoptr(GError) error = nullptr;
    g_autofree gchar* made = g_dir_make_tmp("strata-XXXXXX", &error);
    if (made == nullptr) throw Error(error->message);
    path_ = made;
  }
  ~TemporaryFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  fs::path operator/(const char* name) const { return path_ / name; }

 private:
  fs::path path_;
};

std::string find_gimp() {
  const char* const versioned = "gimp-console-" STRATA_GIMP_VERSION;
  for (const char* name :
       {versioned, kGimp3 ? "gimp-console-3" : "gimp-console-2", "gimp-console"}) {
    g_autofree gchar* found = g_find_program_in_path(name);
    if (found != nullptr) return found;
  }
  throw Error(format(tr("%s was not found. Install GIMP, or add its folder to PATH."), versioned));
}

std::string escaped(const fs::path& path) {
  std::string text;
  for (const char letter : path.string()) {
    if (letter == '"' || letter == '\\') text += '\\';
    text += letter;
  }
  return text;
}

void write_gimprc(const fs::path& path, const fs::path& plugin_folder) {
  std::ofstream file(path);
  file << "(check-updates no)\n(plug-in-path \"" << escaped(plugin_folder) << G_SEARCHPATH_SEPARATOR
       << "${gimp_plug_in_dir}/plug-ins\")\n";
  if (kGimp3) file << "(metadata-rotation-policy rotate)\n";
  // Without its list of plug-ins, GIMP spends seconds starting each of them to ask what it does.
  const fs::path cache = fs::path(g_get_user_cache_dir()) / "strata";
  if (g_mkdir_with_parents(cache.string().c_str(), 0700) == 0)
    file << "(pluginrc-path \"" << escaped(cache / "pluginrc-" STRATA_GIMP_VERSION) << "\")\n";
}

}  // namespace

std::string launch(const Order& order, const fs::path& plugin_folder, const Listener& listen) {
  const TemporaryFolder folder;
  order.write(folder / "order");
  write_gimprc(folder / "gimprc", plugin_folder);

  const std::string gimp = find_gimp();
  const std::string gimprc = (folder / "gimprc").string();
  const std::string script = format("(%s RUN-NONINTERACTIVE \"%s\")", kProcedure, kOrderVariable);
  std::vector<const char*> command{
      gimp.c_str(),          "--no-interface",         "--no-data", "--gimprc",    gimprc.c_str(),
      "--batch-interpreter", "plug-in-script-fu-eval", "--batch",   script.c_str()};
  if (kGimp3) {
    command.insert(command.end(), {"--quit", nullptr});
  } else {
    command.insert(command.end(), {"--batch", "(gimp-quit 0)", nullptr});
  }

  g_autoptr(GSubprocessLauncher) launcher = g_subprocess_launcher_new(static_cast<GSubprocessFlags>(
      G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_MERGE));
  g_subprocess_launcher_setenv(launcher, kOrderVariable, (folder / "order").string().c_str(), TRUE);
  g_subprocess_launcher_setenv(launcher, kGimp3 ? "GIMP3_DIRECTORY" : "GIMP2_DIRECTORY",
                               (folder / "profile").string().c_str(), TRUE);
  g_autoptr(GError) error = nullptr;
  g_autoptr(GSubprocess) process = g_subprocess_launcher_spawnv(launcher, command.data(), &error);
  if (process == nullptr) throw Error(error->message);

  g_autoptr(GDataInputStream) output =
      g_data_input_stream_new(g_subprocess_get_stdout_pipe(process));
  std::string chatter;
  while (true) {
    g_autofree gchar* read = g_data_input_stream_read_line(output, nullptr, nullptr, nullptr);
    if (read == nullptr) break;
    const std::string line = read;
    if (!line.starts_with(kReportMark)) {
      if (!line.empty()) (chatter += line) += '\n';
      continue;
    }
    std::istringstream fields(line.substr(kReportMark.size()));
    char kind = 0;
    size_t index = 0;
    std::string text;
    std::getline(fields >> kind >> index >> std::ws, text);
    if (index < order.items.size()) listen(static_cast<Report>(kind), index, text);
  }
  g_subprocess_wait(process, nullptr, nullptr);
  return chatter;
}

}  // namespace strata::batch
