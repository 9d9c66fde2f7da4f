// The command line of `strata NAME INPUT… -o DIR [OPTION]… [--PARAMETER VALUE]…`.
#pragma once

#include <filesystem>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "common/description/filter.h"

namespace strata::batch {

// options.cpp says what each one means.
struct Arguments {
  Settings settings;
  std::vector<std::filesystem::path> inputs;
  std::vector<std::filesystem::path> donors;
  std::vector<std::filesystem::path> selections;
  std::filesystem::path folder;
  bool recursive = false;
  std::set<std::string> written;
  std::string format = "png";
  int quality = 92;
  bool skip_existing = false;
  int timeout_seconds = 0;  // 0 for the default.
  bool wants_help = false;
};

// `words` follow the filter's name. Throws an Error that says what is wrong.
Arguments parse_arguments(const Filter& filter, std::span<const std::string> words);

}  // namespace strata::batch
