#pragma once

#include <cstdint>
#include <string>

namespace strata::batch {

// Tells whether a process that failed since this was made did so for lack of memory.
class MemoryWatch {
 public:
  MemoryWatch();

  // Throws an Error that says so, if it did. `log` is what GIMP and its plug-ins have printed, and
  // `crashed` whether one of them ended unasked.
  void require_enough(const std::string& log, bool crashed) const;

 private:
  int64_t kills_;
};

}  // namespace strata::batch
