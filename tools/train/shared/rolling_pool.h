#pragma once

#include <map>

#include "tools/lab/patterns.h"

namespace strata::train {

// A scene costs as much as several steps of learning, so it serves for a while. Example n is cut
// from one of the `size` scenes from n / `uses` on.
template <class Item>
class RollingPool {
 public:
  RollingPool(int size, int uses) : size_(size), uses_(uses) {}

  template <class Make>
  const Item& pick(int64_t number, lab::Random& random, const Make& make) {
    const int64_t oldest = number / uses_, index = oldest + random.between(0, size_ - 1);
    items_.erase(items_.begin(), items_.lower_bound(oldest - kGraceItems));
    const auto found = items_.find(index);
    return found != items_.end() ? found->second : items_[index] = make(index);
  }

 private:
  // Numbers come only roughly in order.
  static constexpr int kGraceItems = 8;

  int size_, uses_;
  std::map<int64_t, Item> items_;
};

}  // namespace strata::train
