#include "plugins/batch/command/backups.h"

#include <glib.h>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/command/identity.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

constexpr const char* kBackupEnding = ".backup-";
// Of the usual file systems.
constexpr size_t kLongestNameBytes = 255;

fs::path backup_name(const fs::path& file, int number) {
  const std::string ending = kBackupEnding + std::to_string(number);
  std::string stem = glib_name(file.stem());
  const std::string extension = glib_name(file.extension());
  while (stem.size() + extension.size() + ending.size() > kLongestNameBytes) {
    const char* last = g_utf8_find_prev_char(stem.data(), stem.data() + stem.size());
    stem.resize(last == nullptr ? 0 : last - stem.data());
  }
  return file.parent_path() / path_from_glib(stem + extension + ending);
}

}  // namespace

fs::path move_to_backup(const fs::path& file) {
  int number = 1;
  while (is_taken(backup_name(file, number))) ++number;
  fs::path backup = backup_name(file, number);
  std::error_code failure;
  fs::rename(file, backup, failure);
  if (failure) {
    throw Error(format(tr("%s is in the way, and cannot be moved to %s: %s."),
                       glib_name(file).c_str(), glib_name(backup).c_str(),
                       failure.message().c_str()));
  }
  return backup;
}

bool is_backup(const fs::path& file) {
  return glib_name(file.extension()).starts_with(kBackupEnding);
}

}  // namespace strata::batch
