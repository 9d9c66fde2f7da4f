// What the benchmarks of quality share.
#pragma once

#include <cmath>
#include <filesystem>
#include <iostream>
#include <map>
#include <set>
#include <stdexcept>
#include <string>

#include "common/base/data_folder.h"
#include "common/image/resample.h"
#include "tools/lab/image_file.h"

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

inline Image of_24_megapixels(const std::string& file) {
  const Image photo = lab::read_image(file);
  const double step = std::sqrt(static_cast<double>(photo.bounds().area()) / 24e6);
  return resample(photo, static_cast<int>(photo.width() / step),
                  static_cast<int>(photo.height() / step), step, Kernel::kCubic, all_cores());
}

// The main() of a benchmark that takes a job's name and a path.
inline int run_job_of(const std::map<std::string, void (*)(const std::string&)>& jobs, int count,
                      char** words) try {
  if (count != 3 || !jobs.contains(words[1]))
    throw std::runtime_error("the top of this benchmark's source says how to call it");
  set_data_folder(STRATA_BUILD);
  jobs.at(words[1])(words[2]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}

}  // namespace strata
