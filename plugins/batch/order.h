// What the `strata` command asks of its plug-in inside GIMP, and what it hears back. Names travel
// in a file, so that none is ever read as Scheme or by a shell.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "common/description/settings.h"

namespace strata::batch {

inline constexpr const char* kProcedure = "strata-batch";
// The environment variable that holds the order's path.
inline constexpr const char* kOrderVariable = "STRATA_ORDER";

// The plug-in prints lines of this mark, a Report's letter, the item's index, a space and a text.
inline constexpr std::string_view kReportMark = "strata-report:";
enum class Report : char { kNote = 'N', kDone = 'D', kFailed = 'F' };

struct Item {
  std::filesystem::path input;
  // The outputs are this with ".xcf", ".png" and ".LAYER.png" appended.
  std::filesystem::path stem;
};

struct Order {
  Settings settings;
  std::vector<std::filesystem::path> donors;  // For the layer parameter.
  std::vector<Item> items;

  void write(const std::filesystem::path& path) const;
  static Order read(const std::filesystem::path& path);
};

}  // namespace strata::batch
