// A page's files are written under other names, and get their own only when all are whole.
#pragma once

#include <string_view>
#include <vector>

#include "plugins/batch/command/plan.h"

namespace strata::batch {

// With a leading dot, a network share would mark a draft as hidden, and so the result.
inline constexpr std::string_view kDraftPrefix = "strata-draft-";

class Drafts {
 public:
  // Makes their folder. Throws an Error if it cannot.
  explicit Drafts(std::vector<Output> outputs);
  Drafts(const Drafts&) = delete;
  Drafts& operator=(const Drafts&) = delete;
  ~Drafts();

  const std::vector<Output>& get() const { return drafts_; }
  const std::vector<Output>& outputs() const { return outputs_; }

  // Throws an Error with the system's reason if no more can be written to one of them. GIMP's
  // exporters do not all notice a full disk, and those that do give no reason.
  void require_room() const;
  // Throws an Error if one is unfinished, or if a folder has its output's name.
  void require_whole() const;
  // Replaces whatever has the outputs' names.
  void commit() const;

 private:
  std::vector<Output> outputs_;
  std::vector<Output> drafts_;
};

// Removes what a run that was killed has left of these tasks' drafts.
void remove_stale_drafts(const std::vector<Task>& tasks);

// Throws an Error if it cannot.
void make_folder(const std::filesystem::path& folder);

}  // namespace strata::batch
