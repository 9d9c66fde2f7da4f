#include "plugins/batch/command/drafts.h"

#include <glib.h>

#include <cerrno>
#include <fstream>
#include <map>
#include <set>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/files/input.h"
#include "plugins/batch/formats.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

constexpr size_t kTagLength = kDraftPrefix.size() + 12;

// How the names of an output's drafts begin. The rest tells one run from another.
std::string tag_of(const fs::path& output) {
  g_autofree gchar* sum =
      g_compute_checksum_for_string(G_CHECKSUM_MD5, glib_name(output.filename()).c_str(), -1);
  return (std::string(kDraftPrefix) + sum).substr(0, kTagLength);
}

Error unwritable(const Output& output, const std::string& cause) {
  return Error(format(tr("Cannot write %s: %s."), glib_name(output.path).c_str(), cause.c_str()));
}

}  // namespace

void make_folder(const fs::path& folder) {
  if (std::error_code failure; !fs::create_directories(folder, failure) && failure) {
    throw Error(format(tr("Cannot make the folder %s: %s."), glib_name(folder).c_str(),
                       failure.message().c_str()));
  }
}

Drafts::Drafts(std::vector<Output> outputs) : outputs_(std::move(outputs)), drafts_(outputs_) {
  static const guint32 run = g_random_int();
  make_folder(outputs_.front().path.parent_path());
  for (Output& draft : drafts_) {
    draft.path.replace_filename(tag_of(draft.path) + format("-%08x.", run) +
                                extension_of(draft.path));
  }
}

Drafts::~Drafts() {
  std::error_code ignored;
  for (const Output& draft : drafts_) fs::remove(draft.path, ignored);
}

void Drafts::require_room() const {
  // More than the rest of any file system's last block. Noise, since some of them compress.
  static const std::string probe = [] {
    std::string noise(1 << 17, '\0');
    for (char& byte : noise) byte = static_cast<char>(g_random_int());
    return noise;
  }();
  for (size_t i = 0; i < drafts_.size(); ++i) {
    std::error_code failure;
    const uintmax_t size = fs::file_size(drafts_[i].path, failure);
    std::ofstream file(drafts_[i].path, std::ios::binary | std::ios::app);
    (file << probe).flush();
    if (file) file.close();
    if (!file) throw unwritable(outputs_[i], g_strerror(errno));
    fs::resize_file(drafts_[i].path, failure ? 0 : size);
  }
}

void Drafts::require_whole() const {
  require_room();
  for (size_t i = 0; i < drafts_.size(); ++i) {
    if (!is_whole(drafts_[i].path)) throw unwritable(outputs_[i], tr("GIMP left it unfinished"));
    if (fs::is_directory(fs::symlink_status(outputs_[i].path)))
      throw unwritable(outputs_[i], g_strerror(EISDIR));
  }
}

void Drafts::commit() const {
  // Renaming never writes through a link.
  for (size_t i = 0; i < drafts_.size(); ++i) {
    std::error_code failure;
    fs::rename(drafts_[i].path, outputs_[i].path, failure);
    if (failure) throw unwritable(outputs_[i], failure.message());
  }
}

void remove_stale_drafts(const std::vector<Task>& tasks) {
  std::map<fs::path, std::set<std::string>> tags;
  for (const Task& task : tasks) {
    for (const Page& page : task.pages) {
      for (const Output& output : page.outputs)
        tags[output.path.parent_path()].insert(tag_of(output.path));
    }
  }
  for (const auto& [folder, ours] : tags) {
    std::error_code ignored;
    for (fs::directory_iterator entry(folder, ignored); entry != end(entry);
         entry.increment(ignored)) {
      if (ours.contains(glib_name(entry->path().filename()).substr(0, kTagLength))) {
        fs::remove(entry->path(), ignored);
      }
    }
  }
}

}  // namespace strata::batch
