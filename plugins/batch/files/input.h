// An input file, made ready for GIMP page by page.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "plugins/batch/files/check.h"
#include "plugins/batch/files/tiff.h"

namespace strata::batch {

// Why it cannot be an input, as far as that shows from outside, or nothing.
std::string fault_of(const std::filesystem::path& file);

// From the header alone. A file that cannot be read has one.
int count_pages(const std::filesystem::path& file);

// Both of these throw an Error that says what is wrong with the file.
class Input {
 public:
  // Copies go into `scratch`, an empty folder.
  Input(std::filesystem::path file, std::filesystem::path scratch);

  // The result holds until the next call.
  Loadable prepare(int page);

 private:
  Loadable prepare_tiff(Tiff& tiff, int page) const;

  std::filesystem::path file_;
  std::filesystem::path scratch_;
  Content content_;
  std::optional<Tiff> tiff_;
};

// For a file that has just been written.
bool is_whole(const std::filesystem::path& file);

}  // namespace strata::batch
