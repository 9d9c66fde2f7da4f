#include "plugins/batch/order.h"

#include <glib.h>

#include <algorithm>
#include <fstream>

#include "common/base/error.h"
#include "common/base/text.h"
#include "common/catalogue.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

fs::path path_of(const std::string& uri) {
  g_autofree gchar* name = g_filename_from_uri(uri.c_str(), nullptr, nullptr);
  return path_from_glib(name == nullptr ? "" : name);
}

std::string uri_of(const fs::path& path) {
  // Links are resolved in the folders only, since GIO would drop a ".." without looking.
  const fs::path whole = fs::absolute(path);
  const std::string name = glib_name(weakly_canonical(whole.parent_path()) / whole.filename());
  g_autofree gchar* uri = g_filename_to_uri(name.c_str(), nullptr, nullptr);
  return uri == nullptr ? "" : uri;
}

void write_text(const fs::path& path, const std::string& text, std::ios::openmode mode = {}) {
  std::ofstream file(path, mode | std::ios::binary);
  if (!(file << text).flush()) throw Error(format(tr("Cannot write %s."), glib_name(path).c_str()));
}

}  // namespace

// A line each for the filter's name, the quality and the language. Then the settings, the
// selections' URIs and the donors', with empty lines between.
void Order::write(const fs::path& folder) const {
  std::string text = format("%s\n%d\n%s\n", settings.filter().name, quality, language.c_str());
  for (const Parameter& parameter : settings.filter().parameters)
    text += format("%s=%s\n", parameter.name, settings.text(parameter.name).c_str());
  text += '\n';
  for (const fs::path& selection : selections) text += uri_of(selection) + '\n';
  text += '\n';
  for (const fs::path& donor : donors) text += uri_of(donor) + '\n';
  write_text(folder / "order", text);
}

Order Order::read(const fs::path& folder) {
  std::ifstream file(folder / "order");
  std::string line;
  std::getline(file, line);
  const Filter* filter = filters::find(line);
  if (filter == nullptr) throw Error(tr("This procedure is only for the strata command."));
  Order order{Settings(*filter)};
  (file >> order.quality).ignore();
  std::getline(file, order.language);
  while (std::getline(file, line) && !line.empty()) order.settings.load(line);
  while (std::getline(file, line) && !line.empty()) order.selections.push_back(path_of(line));
  while (std::getline(file, line)) order.donors.push_back(path_of(line));
  return order;
}

// The input's URI; then a part and a URI on each line.
void Job::post(const fs::path& folder) const {
  std::string text = outputs.empty() ? "" : uri_of(input) + '\n';
  for (const Output& output : outputs) text += output.part + ' ' + uri_of(output.path) + '\n';
  write_text(folder / "next-job", text);
  fs::rename(folder / "next-job", folder / "job");
}

std::optional<Job> Job::collect(const fs::path& folder) {
  std::ifstream file(folder / "job");
  if (!file) return {};
  std::string uri;
  file >> uri;
  Job job{path_of(uri)};
  for (std::string part; file >> part >> uri;) job.outputs.push_back({part, path_of(uri)});
  file.close();
  fs::remove(folder / "job");
  return job;
}

void Report::send(const fs::path& folder) const {
  std::string line = static_cast<char>(kind) + text;
  std::ranges::replace(line, '\n', ' ');
  write_text(folder / "reports", line + '\n', std::ios::app);
}

std::optional<Report> Report::receive(const fs::path& folder, int64_t& position) {
  std::ifstream file(folder / "reports", std::ios::binary);
  std::string line;
  if (!std::getline(file.seekg(position), line) || file.eof()) return {};
  position += std::ssize(line) + 1;
  return Report{static_cast<Kind>(line.at(0)), line.substr(1)};
}

}  // namespace strata::batch
