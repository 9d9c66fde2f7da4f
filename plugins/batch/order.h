// What the `strata` command asks of its plug-in inside GIMP, and what it hears back. All of it
// travels in the files of one folder, so that no name is ever read as Scheme or by a shell.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "common/description/settings.h"

namespace strata::batch {

inline constexpr const char* kProcedure = "strata-batch";
// The environment variable that names the folder.
inline constexpr const char* kOrderVariable = "STRATA_ORDER";

// What holds for a whole run.
struct Order {
  Settings settings;
  std::vector<std::filesystem::path> donors;  // For the layer parameter.
  int quality = 0;                            // Of JPEG and WebP files, from 1 to 100.
  std::string language;                       // The user's LANGUAGE. GIMP's own is English.
  std::vector<std::filesystem::path> selections;

  void write(const std::filesystem::path& folder) const;
  static Order read(const std::filesystem::path& folder);
};

// The other parts are the layers, by their ids.
inline constexpr const char* kResultPart = "result";
inline constexpr const char* kXcfPart = "xcf";

struct Output {
  std::string part;
  std::filesystem::path path;  // Its extension gives the format.
};

// One picture. A job without outputs ends the plug-in.
struct Job {
  std::filesystem::path input;
  std::vector<Output> outputs;

  void post(const std::filesystem::path& folder) const;
  // Nothing if none is waiting.
  static std::optional<Job> collect(const std::filesystem::path& folder);
};

struct Report {
  enum class Kind : char {
    kStarted = 'S',
    kLoaded = 'L',  // The text is the number of megapixels.
    kAlive = 'A',
    kNote = 'N',
    kFoundNothing = '0',
    kWorn = 'W',  // The next job needs a new GIMP.
    kDone = 'D',
    kFailed = 'F',
  };
  Kind kind;
  std::string text;

  void send(const std::filesystem::path& folder) const;
  // The first one at or after `position`, which is moved past it.
  static std::optional<Report> receive(const std::filesystem::path& folder, int64_t& position);
};

}  // namespace strata::batch
