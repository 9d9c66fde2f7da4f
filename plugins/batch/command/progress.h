// What the user reads during a run. Only the lines that name the written files go to the standard
// output.
#pragma once

#include <chrono>
#include <set>
#include <string>
#include <vector>

#include "plugins/batch/order.h"

namespace strata::batch {

class Progress {
 public:
  // `pages` are those that will be worked on.
  Progress(int files, int pages);

  // `file` counts from 0. What follows is said of `name`.
  void begin(int file, const std::string& name);
  // The same one is given only once for a page.
  void note(const std::string& text);
  void done(const std::vector<Output>& outputs);
  void found_nothing() { unchanged_.push_back(name_); }
  void failed(const std::string& cause);
  // Of inputs that are not among the `files`.
  void passed_over(int count);
  void skipped() { ++skipped_; }
  // The time until now was not any page's.
  void restart_clock() { start_ = std::chrono::steady_clock::now(); }

  void summarise();
  bool all_went_well() const { return failures_.empty() && done_ == pages_; }

 private:
  void print(std::ostream& stream, const std::string& line);
  void show_status();
  void hide_status();

  int files_;
  int pages_;
  int done_ = 0;
  int skipped_ = 0;
  std::vector<std::string> failures_;
  std::vector<std::string> unchanged_;
  std::string name_;
  std::set<std::string> notes_;
  std::string status_;  // On a terminal, the last line, which is written over.
  int status_columns_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace strata::batch
