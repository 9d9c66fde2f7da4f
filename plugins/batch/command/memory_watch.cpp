#include "plugins/batch/command/memory_watch.h"

#include <glib.h>

#include "common/base/error.h"
#include "common/base/memory.h"
#include "common/base/text.h"
#include "plugins/batch/command/system.h"

namespace strata::batch {
namespace {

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
  // Some of GIMP's libraries use memory that they were refused, or die for want of a thread.
  if (const auto bytes = memory_limit(); bytes && crashed) {
    throw Error(format(tr("GIMP crashed, probably for lack of memory: it may use only %d MB. "
                          "Raise that limit (ulimit), or scale the picture down."),
                       static_cast<int>(*bytes / 1'000'000)));
  }
}

}  // namespace strata::batch
