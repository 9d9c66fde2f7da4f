#include "plugins/batch/order.h"

#include <glib.h>

#include <fstream>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/catalogue.h"

namespace strata::batch {
namespace {

std::filesystem::path path_of(const std::string& uri) {
  g_autofree gchar* name = g_filename_from_uri(uri.c_str(), nullptr, nullptr);
  return reinterpret_cast<const char8_t*>(name == nullptr ? "" : name);
}

std::string uri_of(const std::filesystem::path& path) {
  // Links are resolved in the folders only, since GIO would drop a ".." without looking.
  const std::filesystem::path whole = std::filesystem::absolute(path);
  const std::string name = glib_name(weakly_canonical(whole.parent_path()) / whole.filename());
  g_autofree gchar* uri = g_filename_to_uri(name.c_str(), nullptr, nullptr);
  return uri == nullptr ? "" : uri;
}

}  // namespace

// The filter's name; its settings; an empty line; the donors' URIs; an empty line; then two URIs a
// line.
void Order::write(const std::filesystem::path& path) const {
  std::ofstream file(path);
  file << settings.filter().name << '\n' << settings.save() << '\n';
  for (const auto& donor : donors) file << uri_of(donor) << '\n';
  file << '\n';
  for (const Item& item : items) file << uri_of(item.input) << ' ' << uri_of(item.stem) << '\n';
  if (!file.flush()) throw Error(format(tr("Cannot write %s."), path.string().c_str()));
}

Order Order::read(const std::filesystem::path& path) {
  std::ifstream file(path);
  std::string line;
  std::getline(file, line);
  const Filter* filter = filters::find(line);
  if (filter == nullptr) throw Error(tr("This procedure is only for the strata command."));
  Order order{Settings(*filter)};
  while (std::getline(file, line) && !line.empty()) order.settings.load(line);
  while (std::getline(file, line) && !line.empty()) order.donors.push_back(path_of(line));
  for (std::string input, stem; file >> input >> stem;) {
    order.items.push_back({path_of(input), path_of(stem)});
  }
  return order;
}

}  // namespace strata::batch
