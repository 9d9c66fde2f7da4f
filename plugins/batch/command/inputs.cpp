#include "plugins/batch/command/inputs.h"

#include <glib.h>

#include <algorithm>
#include <set>

#include "common/base/error.h"
#include "common/base/text.h"
#include "plugins/batch/command/drafts.h"
#include "plugins/batch/command/identity.h"
#include "plugins/batch/files/input.h"
#include "plugins/batch/formats.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

bool is_same(const fs::path& one, const fs::path& other) {
  std::error_code ignored;
  return fs::equivalent(one, other, ignored);
}

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  return fs::is_directory(path, ignored);
}

// Hidden files, and the thumbnails and waste baskets of network drives and of Windows.
bool is_clutter(const fs::path& path) {
  static const std::set<std::string> folders{"@eaDir",
                                             "@Recycle",
                                             "#recycle",
                                             "$RECYCLE.BIN",
                                             "__MACOSX",
                                             "lost+found",
                                             "System Volume Information"};
  const std::string name = glib_name(path.filename());
  return name.starts_with('.') || folders.contains(name);
}

void add_folder(const Arguments& arguments, const fs::path& from, const fs::path& to,
                std::vector<Found>& found) {
  std::vector<fs::path> entries;
  std::error_code failure;
  for (fs::directory_iterator entry(from, failure); entry != end(entry); entry.increment(failure)) {
    if (!is_clutter(entry->path())) entries.push_back(entry->path());
  }
  if (failure) {
    found.push_back(
        {from, to, format(tr("The folder cannot be read: %s."), failure.message().c_str())});
  }
  std::ranges::sort(entries);
  for (const fs::path& entry : entries) {
    if (!is_folder(entry)) {
      if (is_picture(entry)) found.push_back({entry, to, fault_of(entry)});
    } else if (arguments.recursive && !fs::is_symlink(entry, failure) &&
               !is_same(entry, arguments.folder)) {
      // A link is not followed, since it may lead back up.
      add_folder(arguments, entry, to / entry.filename(), found);
    }
  }
}

std::string folded_name(const fs::path& path) {
  g_autofree gchar* valid = g_utf8_make_valid(glib_name(path.filename()).c_str(), -1);
  return without_case(valid);
}

// No shell expands *.tif on Windows. A pattern that matches nothing stays, and is then not found.
std::vector<fs::path> expand_patterns(const std::vector<fs::path>& inputs) {
  std::vector<fs::path> all;
  for (const fs::path& input : inputs) {
    const std::string pattern = folded_name(input);
    std::set<fs::path> matches;
    std::error_code ignored;
    if (pattern.find_first_of("*?") != std::string::npos && !fs::exists(input, ignored)) {
      for (fs::directory_iterator entry(input.parent_path() / ".", ignored); entry != end(entry);
           entry.increment(ignored)) {
        if (!is_clutter(*entry) &&
            g_pattern_match_simple(pattern.c_str(), folded_name(*entry).c_str())) {
          matches.insert(input.parent_path() / entry->path().filename());
        }
      }
    }
    if (matches.empty()) matches.insert(input);
    all.insert(all.end(), matches.begin(), matches.end());
  }
  return all;
}

}  // namespace

std::vector<Found> find_inputs(const Arguments& arguments) {
  std::vector<Found> found;
  const std::vector<fs::path> inputs = expand_patterns(arguments.inputs);
  for (const fs::path& input : inputs) {
    if (!is_folder(input)) {
      found.push_back({input, arguments.folder, fault_of(input)});
      continue;
    }
    if (is_same(input, arguments.folder)) {
      // `strata split * -o out` names it from the second run on.
      if (inputs.size() > 1) continue;
      throw Error(
          tr("The results would be taken as inputs by the next run. Name another folder with "
             "-o; it may lie inside this one."));
    }
    const size_t before = found.size();
    add_folder(arguments, input, arguments.folder, found);
    if (found.size() == before) {
      found.push_back({input, arguments.folder,
                       arguments.recursive
                           ? tr("There is no picture in this folder.")
                           : tr("There is no picture in this folder. --recursive also "
                                "looks in the folders inside it.")});
    }
  }
  std::erase_if(found, [](const Found& one) {
    return glib_name(one.input.filename()).starts_with(kDraftPrefix);
  });
  return found;
}

}  // namespace strata::batch
