#include "plugins/batch/command/delivery.h"

#include "common/base/text.h"
#include "plugins/batch/command/backups.h"
#include "plugins/batch/command/identity.h"

namespace strata::batch {

Delivery::Delivery(const Task& task, Ledgers& ledgers)
    : task_(task),
      ledger_(ledgers.beside(task.pages.front().outputs.front().path)),
      origin_(task.origin) {}

// In this order, a run that is killed at any point leaves no file under a name of which the ledger
// says that it is this input's, unless it is.
void Delivery::deliver(const Drafts& drafts, const Warn& warn) {
  drafts.require_whole();
  std::vector<Entry> entries;
  for (size_t i = 0; i < drafts.get().size(); ++i)
    entries.push_back(entry_for(drafts.outputs()[i], checksum_of(drafts.get()[i].path)));
  for (size_t i = 0; i < entries.size(); ++i)
    clear_the_way(drafts.outputs()[i], entries[i].checksum, warn);
  if (const std::string fault = ledger_.add(entries); !fault.empty()) {
    warn(format(tr("The list of this folder's results cannot be saved, so the next run will back "
                   "these up: %s"),
                fault.c_str()));
  }
  drafts.commit();
}

void Delivery::adopt(const Page& page) {
  std::vector<Entry> entries;
  for (const Output& output : page.outputs) {
    const Entry* entry = ledger_.find(output.path);
    if (entry == nullptr || entry->origin.stamp != origin_.stamp)
      entries.push_back(entry_for(output, entry == nullptr ? "" : entry->checksum));
  }
  // A finished folder may well be read-only, and then they stay as they were: unknown.
  if (!entries.empty()) ledger_.add(entries);
}

Entry Delivery::entry_for(const Output& output, std::string checksum) {
  if (origin_.contents.empty()) {
    origin_.contents = checksum_of(task_.input);
    // Another picture has taken its place meanwhile.
    if (stamp_of(task_.input) != origin_.stamp) origin_.contents.clear();
  }
  return {glib_name(output.path.filename()), origin_, std::move(checksum)};
}

void Delivery::clear_the_way(const Output& output, const std::string& checksum,
                             const Warn& warn) const {
  if (!is_taken(output.path)) return;
  const Entry* entry = ledger_.find(output.path);
  const bool is_known = entry != nullptr && !entry->checksum.empty();
  const bool same_picture = is_known && entry->origin.place == origin_.place &&
                            entry->origin.contents == origin_.contents;
  const bool is_own = same_picture && entry->origin.filter == origin_.filter;
  const std::string found =
      std::filesystem::is_symlink(output.path) ? "" : checksum_of(output.path);
  if (!found.empty() && (found == checksum || (is_own && found == entry->checksum))) return;

  const char* warning = is_own         ? tr("%s was changed after it was written, so it is now %s.")
                        : same_picture ? tr("%s was made by another filter, so it is now %s.")
                        : is_known     ? tr("%s was made from another picture, so it is now %s.")
                                       : tr("%s was in the way, so it is now %s.");
  warn(format(warning, glib_name(output.path).c_str(),
              glib_name(move_to_backup(output.path)).c_str()));
}

}  // namespace strata::batch
