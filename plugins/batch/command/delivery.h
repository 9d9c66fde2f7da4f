// Puts a task's results into their folder and its ledger, at the cost of no other file.
#pragma once

#include <functional>
#include <string>

#include "plugins/batch/command/drafts.h"
#include "plugins/batch/command/ledger.h"
#include "plugins/batch/command/plan.h"

namespace strata::batch {

class Delivery {
 public:
  using Warn = std::function<void(const std::string&)>;

  // The task has pages.
  Delivery(const Task& task, Ledgers& ledgers);

  // Only an unedited result of the same picture and filter, or a file with the very same bytes, is
  // replaced. Any other is first moved to a backup, with a warning. Throws an Error.
  void deliver(const Drafts& drafts, const Warn& warn);

  // Ties the files of a page that is skipped to the input, as it is stamped now.
  void adopt(const Page& page);

 private:
  Entry entry_for(const Output& output, std::string checksum);
  void clear_the_way(const Output& output, const std::string& checksum, const Warn& warn) const;

  const Task& task_;
  Ledger& ledger_;
  Origin origin_;
};

}  // namespace strata::batch
