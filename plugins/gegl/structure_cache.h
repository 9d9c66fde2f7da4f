// Results that were computed before, so that a new gain, an OK or an export need not compute them
// again. An entry is found by the pixels that it came from, and so can never be stale.
#pragma once

#include <array>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>

#include "common/description/filter.h"
#include "plugins/pixels/encoding.h"

namespace strata::live {

// 128 bits of the pixels' bytes. It is quick, and not cryptographic.
using Fingerprint = std::array<uint64_t, 2>;
Fingerprint fingerprint(const host::Pixels& pixels, const Context& context);

class StructureCache {
 public:
  struct Key {
    Settings settings;  // Those that only finish the result, such as the gain, do not count.
    const Babl* format;
    Rect input;
    Rect region;
    Fingerprint pixels;
  };

  explicit StructureCache(int64_t budget_bytes) : budget_(budget_bytes) {}

  // Null if there is none. Both are safe from any thread.
  std::shared_ptr<const Result> find(const Key& key);
  // Forgets the least recently used entries to stay within the budget.
  void add(Key key, std::shared_ptr<const Result> result);

 private:
  struct Entry {
    Key key;
    std::shared_ptr<const Result> result;
    int64_t bytes;
  };

  std::mutex mutex_;
  int64_t budget_;
  int64_t used_ = 0;
  std::list<Entry> entries_;  // The most recently used first.
};

}  // namespace strata::live
