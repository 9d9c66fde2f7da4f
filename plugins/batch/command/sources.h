// A run's inputs, as the ledgers of their output folders know them from earlier runs.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "plugins/batch/command/inputs.h"
#include "plugins/batch/command/ledger.h"

namespace strata::batch {

struct Source : Found {
  Ledger* ledger = nullptr;  // Of the folder for its outputs. Null if it has a fault.
  std::string place;
  std::string stamp;
  mutable std::string checksum;  // Once contents() has read it.

  const std::string& contents() const;
  // A new picture under an old one's name is not.
  bool is_origin_of(const Entry& entry) const;

  // The results of earlier runs that are still there.
  std::vector<const Entry*> results() const;
};

class Sources {
 public:
  // An input that has moved, or whose results have, is known by its name and contents, and the
  // ledger is told. Throws Cancelled after a signal.
  Sources(const Arguments& arguments, Ledgers& ledgers);

  // All but those that a pattern such as *.png only catches from the second run on: this filter's
  // results of the other inputs, and backups.
  const std::vector<Source>& wanted() const { return wanted_; }
  int passed_over() const { return static_cast<int>(all_.size() - wanted_.size()); }

  // Whether the picture that this was made from is among the inputs.
  bool has_origin_of(const Ledger& ledger, const Entry& entry) const;

 private:
  // The input that lies where this one's did.
  std::optional<size_t> maker_of(const Ledger& ledger, const Entry& entry) const;
  void follow(const Source& source) const;
  std::optional<size_t> source_of(const Source& source, const std::string& filter,
                                  Ledgers& ledgers) const;
  bool is_result(size_t index, const std::string& filter, Ledgers& ledgers) const;

  std::vector<Source> all_;
  std::vector<Source> wanted_;
  std::map<std::pair<const Ledger*, std::string>, size_t> by_place_;
};

}  // namespace strata::batch
