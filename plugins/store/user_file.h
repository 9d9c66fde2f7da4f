// The files in the user's own strata folder, which every version of GIMP and the command share.
#pragma once

#include <glib.h>

#include <memory>
#include <string>

#include "common/base/text.h"

namespace strata::store {

inline constexpr const char* kUseUtf8 = N_("Save it in the encoding UTF-8.");

std::string user_path(const std::string& name);
bool is_utf8(const std::string& text);

// A file that is not there is empty. These throw an Error for one that cannot be read, and the
// second also for one that is not all UTF-8.
std::string read_text(const std::string& path);
std::string read_utf8(const std::string& path);
// All or nothing. Throws an Error.
void write_text(const std::string& path, const std::string& text);

// One of them that only programs write.
class UserFile {
 public:
  // A file that is not there is empty. Throws an Error for one that cannot be read.
  explicit UserFile(const std::string& name);

  GKeyFile* keys() const { return keys_.get(); }
  // All or nothing. Throws an Error.
  void save() const;

 private:
  std::string path_;
  std::unique_ptr<GKeyFile, void (*)(GKeyFile*)> keys_;
};

}  // namespace strata::store
