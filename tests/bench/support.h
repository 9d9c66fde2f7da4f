// What the benchmarks of quality share.
#pragma once

#include <filesystem>
#include <set>
#include <stdexcept>
#include <string>

#include "common/image/context.h"

namespace strata {

inline Context all_cores() {
  static ThreadPool pool;
  return Context(pool);
}

inline std::set<std::string> files_in(const std::filesystem::path& folder,
                                      const std::string& ending) {
  std::set<std::string> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().string().ends_with(ending)) files.insert(entry.path().string());
  }
  if (files.empty()) throw std::runtime_error("no *" + ending + " in " + folder.string());
  return files;
}

}  // namespace strata
