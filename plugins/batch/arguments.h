// The command line of `strata NAME INPUT… -o DIR [--PARAMETER VALUE]…`.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "common/description/filter.h"

namespace strata::batch {

struct Arguments {
  Settings settings;
  std::vector<std::filesystem::path> inputs;
  std::vector<std::filesystem::path> donors;
  std::filesystem::path folder;
  bool wants_help = false;
};

// `words` follow the filter's name. Throws an Error that says what is wrong.
Arguments parse_arguments(const Filter& filter, std::span<const std::string> words);

}  // namespace strata::batch
