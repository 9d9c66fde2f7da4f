#include "plugins/batch/command/memory_watch.h"

#include <glib.h>

#include <fstream>
#include <optional>
#include <sstream>

#include "common/base/error.h"
#include "common/base/text.h"

namespace strata::batch {
namespace {

// The number after `name` on the line that begins with it. Only Linux has these files.
std::optional<int64_t> number_after(const std::string& name, const char* path) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    int64_t number = 0;
    if (line.starts_with(name) && std::istringstream(line.substr(name.size())) >> number)
      return number;
  }
  return {};
}

// Linux ends a process without a word, and only counts it.
int64_t kills_for_memory() { return number_after("oom_kill ", "/proc/vmstat").value_or(0); }

bool tells_of_refusal(const std::string& log) {
  // GLib's words, the C and C++ libraries', the linker's and libjpeg's.
  return g_regex_match_simple(
      "failed to allocate|cannot allocate|out of memory|bad_alloc|failed to map segment|"
      "insufficient memory",
      log.c_str(), static_cast<GRegexCompileFlags>(G_REGEX_CASELESS | G_REGEX_RAW),
      GRegexMatchFlags{});
}

}  // namespace

MemoryWatch::MemoryWatch() : kills_(kills_for_memory()) {}

void MemoryWatch::require_enough(const std::string& log, bool crashed) const {
  if (tells_of_refusal(log) || (crashed && kills_for_memory() > kills_))
    throw Error(tr("GIMP ran out of memory. Close other programs, or scale the picture down."));
  // GIMP inherits these limits. Some of its libraries use memory that they were refused.
  for (const char* name : {"Max address space", "Max data size"}) {
    if (const auto bytes = number_after(name, "/proc/self/limits"); bytes && crashed) {
      throw Error(format(tr("GIMP crashed, probably for lack of memory: it may use only %d MB. "
                            "Raise that limit (ulimit), or scale the picture down."),
                         static_cast<int>(*bytes / 1'000'000)));
    }
  }
}

}  // namespace strata::batch
