#include "plugins/batch/command/sources.h"

#include <algorithm>
#include <set>

#include "common/base/text.h"
#include "plugins/batch/command/backups.h"
#include "plugins/batch/command/identity.h"
#include "plugins/batch/command/signals.h"

namespace strata::batch {

const std::string& Source::contents() const {
  if (checksum.empty()) {
    stop_if_signalled();
    checksum = checksum_of(input);
  }
  return checksum;
}

bool Source::is_origin_of(const Entry& entry) const {
  return entry.origin.place == place &&
         (entry.origin.stamp == stamp || entry.origin.contents == contents());
}

std::vector<const Entry*> Source::results() const {
  std::vector<const Entry*> entries = ledger->of_namesakes(input);
  std::erase_if(entries, [this](const Entry* entry) { return !is_origin_of(*entry); });
  return entries;
}

Sources::Sources(const Arguments& arguments, Ledgers& ledgers) {
  for (const Found& found : find_inputs(arguments)) {
    Source& source = all_.emplace_back(Source{found});
    if (!source.fault.empty()) continue;
    source.ledger = &ledgers.beside(source.folder / source.input.filename());
    source.place = source.ledger->place_of(source.input);
    source.stamp = stamp_of(source.input);
    by_place_.try_emplace({source.ledger, source.place}, all_.size() - 1);
  }
  for (const Source& source : all_) {
    if (source.ledger != nullptr) follow(source);
  }
  // Backups that are all there is were asked for.
  const bool has_others =
      std::ranges::any_of(all_, [](const Source& source) { return !is_backup(source.input); });
  for (size_t i = 0; i < all_.size(); ++i) {
    const Source& source = all_[i];
    const bool is_own_backup =
        has_others && is_backup(source.input) && source.ledger == &ledgers.beside(source.input);
    if (!is_own_backup && !is_result(i, arguments.settings.filter().name, ledgers))
      wanted_.push_back(source);
  }
}

bool Sources::has_origin_of(const Ledger& ledger, const Entry& entry) const {
  const std::optional<size_t> maker = maker_of(ledger, entry);
  return maker && all_[*maker].is_origin_of(entry);
}

std::optional<size_t> Sources::maker_of(const Ledger& ledger, const Entry& entry) const {
  const auto found = by_place_.find({&ledger, entry.origin.place});
  if (found == by_place_.end()) return {};
  return found->second;
}

void Sources::follow(const Source& source) const {
  if (!source.results().empty()) return;
  std::vector<const Entry*> orphans = source.ledger->of_namesakes(source.input);
  std::erase_if(orphans, [&](const Entry* entry) { return has_origin_of(*source.ledger, *entry); });
  const auto own = std::ranges::find_if(
      orphans, [&](const Entry* entry) { return entry->origin.contents == source.contents(); });
  if (own == orphans.end()) return;

  std::vector<Entry> moved;
  for (const Entry* entry : orphans) {
    if (entry->origin.place == (*own)->origin.place && entry->origin.contents == source.contents())
      moved.emplace_back(*entry).origin.place = source.place;
  }
  // If they cannot be saved, the next run finds the input again in the same way.
  source.ledger->add(moved);
}

std::optional<size_t> Sources::source_of(const Source& source, const std::string& filter,
                                         Ledgers& ledgers) const {
  if (source.ledger == nullptr) return {};
  const Ledger& ledger = ledgers.beside(source.input);
  const Entry* entry = ledger.find(source.input);
  if (entry == nullptr || entry->checksum.empty() || entry->origin.filter != filter) return {};
  return maker_of(ledger, *entry);
}

// Of two files that were made from each other, in two formats, neither is.
bool Sources::is_result(size_t index, const std::string& filter, Ledgers& ledgers) const {
  std::set<size_t> seen;
  std::optional<size_t> maker = source_of(all_[index], filter, ledgers);
  while (maker && seen.insert(*maker).second) maker = source_of(all_[*maker], filter, ledgers);
  return !seen.empty() && !seen.contains(index);
}

}  // namespace strata::batch
