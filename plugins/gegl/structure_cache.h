// Results that were computed before, so that a new gain, an OK or an export need not compute them
// again. A cell of one is found by the pixels that it came from.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <list>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "common/description/mixer.h"

namespace strata::live {

// Any thread may use it.
class StructureCache {
 public:
  struct Key {
    Settings settings;  // Those that only finish the result, such as the gain, do not count.
    Rect bounds;
    uint64_t survey = 0;  // The fingerprint of what was surveyed, if that is not in the cells'.
  };
  struct Entry {
    Key key;
    Rect cells;
    std::vector<uint64_t> fingerprints;  // Of what each cell came from, in reading order.
    Split result;
    // The last that it was finished with. The cache guards it.
    mutable std::shared_ptr<const Mixer> mixer;

    bool has(const Rect& cell, uint64_t fingerprint) const;
  };
  using Entries = std::vector<std::shared_ptr<const Entry>>;

  // All is forgotten once nothing has been asked for during `patience`.
  StructureCache(int64_t budget_bytes, std::chrono::milliseconds patience)
      : budget_(budget_bytes), patience_(patience) {}
  ~StructureCache();

  // Those that touch `rect`, the latest first.
  Entries find(const Key& key, const Rect& rect);
  // Forgets the least recently found entries to stay within the budget.
  void add(std::shared_ptr<const Entry> entry);
  int64_t bytes();
  // The entry's, or a new one if the settings ask for another.
  std::shared_ptr<const Mixer> mixer_for(const Entry& entry, const Picture& picture,
                                         const Settings& settings, const Context& context);

 private:
  void forget_when_idle();

  std::mutex mutex_;
  int64_t budget_;
  std::chrono::milliseconds patience_;
  int64_t used_ = 0;
  std::list<std::shared_ptr<const Entry>> entries_;  // The most recently found first.
  std::chrono::steady_clock::time_point last_use_;
  std::condition_variable closing_;
  bool watched_ = false;
  std::thread watcher_;
};

}  // namespace strata::live
