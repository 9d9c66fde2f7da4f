#include "common/base/data_folder.h"

#include <libintl.h>

#include "common/base/text.h"

namespace strata {
namespace {

std::filesystem::path& stored_folder() {
  static std::filesystem::path folder;
  return folder;
}

}  // namespace

void set_data_folder(const std::filesystem::path& folder) {
  stored_folder() = folder;
  bindtextdomain(kTextDomain, (folder / "locale").string().c_str());
  bind_textdomain_codeset(kTextDomain, "UTF-8");
}

const std::filesystem::path& data_folder() { return stored_folder(); }

}  // namespace strata
