#pragma once

#include <glib.h>

#include <memory>
#include <string>

namespace strata::store {

// A key file in the user's own strata folder, which every version of GIMP and the command share.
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
