// Which files a run writes, and which of them are there already.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plugins/batch/command/arguments.h"
#include "plugins/batch/command/ledger.h"
#include "plugins/batch/order.h"

namespace strata::batch {

struct Page {
  std::vector<Output> outputs;
  bool skipped = false;  // By --skip-existing.
};

struct Task {
  std::filesystem::path input;
  std::string fault;  // Why it cannot be done, if that is known already. It then has no pages.
  std::string note;
  std::vector<Page> pages;
  Origin origin;  // Without the contents, unless they had to be read.
};

struct Plan {
  std::vector<Task> tasks;
  int passed_over = 0;  // Inputs that are results or backups; see Sources::wanted().
};

// An input keeps the names that its results have. Otherwise they have its own stem, with a number
// if one of them would replace another output, an input, a donor, or the result of another of the
// inputs; with --skip-existing, that of any other picture or filter. Throws Cancelled after a
// signal.
Plan make_plan(const Arguments& arguments, Ledgers& ledgers);

}  // namespace strata::batch
