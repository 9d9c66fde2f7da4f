#include "plugins/batch/stems.h"

#include <glib.h>

#include <algorithm>
#include <set>

#include "common/base/text.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

// Equal for two paths that name one file, also where the file system ignores case.
std::string key_of(const fs::path& path) {
  std::error_code failure;
  const fs::path resolved = fs::weakly_canonical(path, failure);
  const std::string name = glib_name(failure ? path : resolved);
  const char* text = name.c_str();
  g_autofree gchar* folded =
      g_utf8_validate(text, -1, nullptr) ? g_utf8_casefold(text, -1) : g_ascii_strdown(text, -1);
  return folded;
}

}  // namespace

std::vector<fs::path> choose_stems(std::span<const fs::path> inputs,
                                   std::span<const fs::path> others, const fs::path& folder,
                                   std::span<const std::string> endings) {
  std::set<std::string> taken;
  for (const fs::path& input : inputs) taken.insert(key_of(input));
  for (const fs::path& other : others) taken.insert(key_of(other));

  std::vector<fs::path> stems;
  for (const fs::path& input : inputs) {
    fs::path stem = folder / input.stem();
    const auto key = [&stem](const std::string& ending) {
      return key_of(fs::path(stem) += ending);
    };
    const auto is_taken = [&](const std::string& ending) { return taken.contains(key(ending)); };
    for (int number = 2; std::ranges::any_of(endings, is_taken); ++number) {
      stem = (folder / input.stem()) += '-' + std::to_string(number);
    }
    for (const std::string& ending : endings) taken.insert(key(ending));
    stems.push_back(stem);
  }
  return stems;
}

}  // namespace strata::batch
