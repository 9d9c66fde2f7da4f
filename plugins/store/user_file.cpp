#include "plugins/store/user_file.h"

#include <cstring>

#include "common/base/error.h"

namespace strata::store {
namespace {

Error unreadable(const std::string& path, const char* cause) {
  return Error(format(tr("Cannot read %s: %s"), path.c_str(), cause));
}

}  // namespace

std::string user_path(const std::string& name) {
  return std::string(g_get_user_config_dir()) + G_DIR_SEPARATOR_S "strata" G_DIR_SEPARATOR_S + name;
}

bool is_utf8(const std::string& text) {
  return g_utf8_validate(text.data(), std::ssize(text), nullptr);
}

std::string read_text(const std::string& path) {
  g_autoptr(GError) error = nullptr;
  g_autofree gchar* contents = nullptr;
  gsize size = 0;
  if (g_file_get_contents(path.c_str(), &contents, &size, &error)) {
    // No UTF-8 text has a zero, and all UTF-16 has.
    if (std::strlen(contents) < size) throw unreadable(path, tr(kUseUtf8));
    return contents;
  }
  if (g_error_matches(error, G_FILE_ERROR, G_FILE_ERROR_NOENT)) return "";
  throw unreadable(path, error->message);
}

std::string read_utf8(const std::string& path) {
  std::string text = read_text(path);
  if (!is_utf8(text)) throw unreadable(path, tr(kUseUtf8));
  return text;
}

void write_text(const std::string& path, const std::string& text) {
  g_autofree gchar* folder = g_path_get_dirname(path.c_str());
  g_mkdir_with_parents(folder, 0700);
  g_autoptr(GError) error = nullptr;
  if (!g_file_set_contents(path.c_str(), text.data(), std::ssize(text), &error))
    throw Error(format(tr("Cannot write %s: %s"), path.c_str(), error->message));
}

UserFile::UserFile(const std::string& name)
    : path_(user_path(name)), keys_(g_key_file_new(), g_key_file_unref) {
  const std::string text = read_utf8(path_);
  g_autoptr(GError) error = nullptr;
  if (!text.empty() && !g_key_file_load_from_data(keys(), text.data(), text.size(),
                                                  G_KEY_FILE_KEEP_COMMENTS, &error))
    throw unreadable(path_, error->message);
}

void UserFile::save() const {
  g_autofree gchar* text = g_key_file_to_data(keys(), nullptr, nullptr);
  write_text(path_, text);
}

}  // namespace strata::store
