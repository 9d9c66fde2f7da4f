#include "plugins/batch/command/identity.h"

#include <glib.h>
#include <glib/gstdio.h>

#include <fstream>
#include <vector>

#include "common/base/text.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

fs::path resolved(const fs::path& path) {
  std::error_code failure;
  const fs::path real = fs::weakly_canonical(fs::absolute(path), failure);
  return failure ? fs::absolute(path) : real;
}

}  // namespace

std::string without_case(const std::string& name) {
  const char* text = name.c_str();
  g_autofree gchar* folded =
      g_utf8_validate(text, -1, nullptr) ? g_utf8_casefold(text, -1) : g_ascii_strdown(text, -1);
  return folded;
}

std::string key_of(const fs::path& path) { return without_case(glib_name(resolved(path))); }

fs::path in_real_folder(const fs::path& file) {
  return resolved(fs::absolute(file).parent_path()) / file.filename();
}

bool is_taken(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(fs::symlink_status(path, ignored));
}

std::string stamp_of(const fs::path& file) {
  GStatBuf status{};
  g_stat(glib_name(file).c_str(), &status);
  std::error_code ignored;
  return std::to_string(fs::file_size(file, ignored)) + ':' + std::to_string(status.st_ctime) +
         ':' + std::to_string(fs::last_write_time(file, ignored).time_since_epoch().count());
}

std::string checksum_of(const fs::path& file) {
  constexpr size_t kBlockBytes = 1 << 16;
  if (std::error_code ignored; !fs::is_regular_file(file, ignored)) return "";
  std::ifstream stream(file, std::ios::binary);
  g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_MD5);
  std::vector<char> block(kBlockBytes);
  while (stream.read(block.data(), std::ssize(block)).gcount() > 0) {
    g_checksum_update(sum, reinterpret_cast<const guchar*>(block.data()), stream.gcount());
  }
  return stream.eof() && !stream.bad() ? g_checksum_get_string(sum) : "";
}

}  // namespace strata::batch
