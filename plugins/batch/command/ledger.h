// Which of a folder's files the command wrote, and from what. That is kept in a hidden file in the
// folder, which is thus moved and copied with it.
#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace strata::batch {

// What a result was made from. Checksums stand for the input's path and contents, so that a folder
// that is handed on does not tell where its inputs lie.
struct Origin {
  std::string filter;
  std::string input;  // The file's name.
  std::string place;  // See Ledger::place_of().
  std::string contents;
  int number = 1;     // In the result's stem, unless it is 1.
  std::string stamp;  // See stamp_of(). While it holds, the contents need not be read again.
};

struct Entry {
  std::string name;
  Origin origin;
  // As it was written. Empty for a file that --skip-existing took for a result, and that may be
  // anybody's.
  std::string checksum;
};

// The file has a line for each entry, and the last one of a name counts. Lines are appended, so
// runs can share a folder, and a killed run loses none. A lost or damaged line costs a backup.
class Ledger {
 public:
  // The folder is absolute, has no links in its path, and need not exist.
  explicit Ledger(std::filesystem::path folder);
  Ledger(const Ledger&) = delete;
  Ledger& operator=(const Ledger&) = delete;

  // Stands for the way from the folder to the input, so it holds when both are moved together.
  std::string place_of(const std::filesystem::path& input) const;

  // These give only entries whose file is there, edited or not. They last as long as the ledger.
  const Entry* find(const std::filesystem::path& file) const;
  // Of every input that has this one's name, wherever it is.
  std::vector<const Entry*> of_namesakes(const std::filesystem::path& input) const;

  // Returns why they could not be saved, or nothing.
  std::string add(const std::vector<Entry>& entries);

 private:
  void remember(const Entry& entry);
  bool counts(const Entry& entry) const;
  std::string lines_that_count() const;

  std::filesystem::path folder_;
  std::deque<Entry> entries_;
  // By names without their case, oldest first.
  std::map<std::string, std::vector<const Entry*>> by_name_;
  std::map<std::string, std::vector<const Entry*>> by_input_;
  bool wants_rewriting_ = false;
};

// One for each folder, read when it is first wanted.
class Ledgers {
 public:
  // That of the folder in which this file is, or will be.
  Ledger& beside(const std::filesystem::path& file);

 private:
  std::map<std::filesystem::path, Ledger> ledgers_;
};

}  // namespace strata::batch
