#include "plugins/batch/command/ledger.h"

#include <glib.h>

#include <algorithm>
#include <fstream>
#include <optional>
#include <sstream>

#include "common/base/text.h"
#include "plugins/batch/command/identity.h"

namespace strata::batch {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLedgerName = ".strata.ledger";
constexpr const char* kHeading =
    "# The files here that the strata command wrote. It backs up any other before replacing it.";
// The file is written anew when it has this many lines for each name.
constexpr size_t kMostLinesPerName = 3;
// Stands for an empty checksum, and ends a line, so that one that was cut short is known.
constexpr const char* kBlank = "-";

std::string as_word(const std::string& name) {
  g_autofree gchar* escaped = g_uri_escape_string(name.c_str(), nullptr, TRUE);
  return escaped;
}

std::string from_word(const std::string& word) {
  g_autofree gchar* name = g_uri_unescape_string(word.c_str(), "/");
  return name == nullptr ? "" : name;
}

// Each line begins with the break, which also ends one that was cut short.
std::string line_of(const Entry& entry) {
  const auto filled = [](const std::string& sum) { return sum.empty() ? kBlank : sum.c_str(); };
  const Origin& origin = entry.origin;
  return format("\n%s %s %s %s %d %s %s %s %s", as_word(entry.name).c_str(), filled(entry.checksum),
                origin.filter.c_str(), as_word(origin.input).c_str(), origin.number,
                origin.place.c_str(), filled(origin.contents), kBlank, origin.stamp.c_str());
}

// A later release may add words at the end.
std::optional<Entry> entry_from(const std::string& line) {
  Entry entry;
  Origin& origin = entry.origin;
  std::string end;
  std::istringstream(line) >> entry.name >> entry.checksum >> origin.filter >> origin.input >>
      origin.number >> origin.place >> origin.contents >> end >> origin.stamp;
  entry.name = from_word(entry.name);
  origin.input = from_word(origin.input);
  if (end != kBlank || entry.name.empty() || origin.number < 1) return {};
  if (entry.checksum == kBlank) entry.checksum.clear();
  return entry;
}

}  // namespace

Ledger::Ledger(fs::path folder) : folder_(std::move(folder)) {
  const fs::path path = folder_ / kLedgerName;
  std::error_code ignored;
  const bool is_file = fs::is_regular_file(path, ignored);
  if (is_file) {
    std::ifstream file(path, std::ios::binary);
    for (std::string line; std::getline(file, line);) {
      if (const std::optional<Entry> entry = entry_from(line)) remember(*entry);
    }
  }
  // Appending would write through a link, and into a copy that was made of hard links.
  wants_rewriting_ = (is_taken(path) && (!is_file || fs::is_symlink(path, ignored) ||
                                         fs::hard_link_count(path, ignored) > 1)) ||
                     entries_.size() > kMostLinesPerName * by_name_.size();
}

std::string Ledger::place_of(const fs::path& input) const {
  const fs::path whole = in_real_folder(input);
  // There is no way to another drive.
  const fs::path way = whole.lexically_relative(folder_);
  const std::u8string text = (way.empty() ? whole : way).generic_u8string();
  g_autofree gchar* sum = g_compute_checksum_for_data(
      G_CHECKSUM_MD5, reinterpret_cast<const guchar*>(text.data()), text.size());
  return sum;
}

const Entry* Ledger::find(const fs::path& file) const {
  const std::string name = glib_name(file.filename());
  const fs::path path = folder_ / file.filename();
  const auto alike = by_name_.find(without_case(name));
  if (alike == by_name_.end() || !is_taken(path)) return nullptr;
  const std::vector<const Entry*>& entries = alike->second;
  const auto last = std::find_if(entries.rbegin(), entries.rend(), [&](const Entry* entry) {
    // Only the file system knows whether it ignores case.
    std::error_code ignored;
    return entry->name == name ||
           fs::equivalent(folder_ / path_from_glib(entry->name), path, ignored);
  });
  return last == entries.rend() ? nullptr : *last;
}

std::vector<const Entry*> Ledger::of_namesakes(const fs::path& input) const {
  const auto alike = by_input_.find(without_case(glib_name(input.filename())));
  if (alike == by_input_.end()) return {};
  std::vector<const Entry*> entries = alike->second;
  std::erase_if(entries, [this](const Entry* entry) { return !counts(*entry); });
  return entries;
}

std::string Ledger::add(const std::vector<Entry>& entries) {
  const fs::path path = folder_ / kLedgerName;
  std::string lines;
  for (const Entry& entry : entries) {
    remember(entry);
    lines += line_of(entry);
  }
  lines += '\n';
  if (!wants_rewriting_) {
    const std::string text = (is_taken(path) ? "" : kHeading) + lines;
    std::ofstream file(path, std::ios::binary | std::ios::app);
    (file << text).flush();
    if (file) return "";
  }
  // It is read again, since another run may have added to it.
  const std::string text = kHeading + Ledger(folder_).lines_that_count() + lines;
  g_autoptr(GError) error = nullptr;
  wants_rewriting_ =
      !g_file_set_contents(glib_name(path).c_str(), text.data(), std::ssize(text), &error);
  return wants_rewriting_ ? error->message : "";
}

void Ledger::remember(const Entry& entry) {
  const Entry* kept = &entries_.emplace_back(entry);
  by_name_[without_case(entry.name)].push_back(kept);
  by_input_[without_case(entry.origin.input)].push_back(kept);
}

bool Ledger::counts(const Entry& entry) const { return find(path_from_glib(entry.name)) == &entry; }

std::string Ledger::lines_that_count() const {
  std::string lines;
  for (const Entry& entry : entries_) {
    if (counts(entry)) lines += line_of(entry);
  }
  return lines;
}

Ledger& Ledgers::beside(const fs::path& file) {
  const fs::path folder = in_real_folder(file).parent_path();
  return ledgers_.try_emplace(folder, folder).first->second;
}

}  // namespace strata::batch
