#pragma once

#include <functional>
#include <optional>
#include <vector>

namespace strata::train {

// A list whose items are made when they are first asked for, so that a run starts at once. For one
// thread.
template <class Item>
class Shelf {
 public:
  Shelf(size_t count, std::function<Item(size_t index)> make)
      : items_(count), make_(std::move(make)) {}

  size_t size() const { return items_.size(); }
  const Item& operator[](size_t index) const {
    std::optional<Item>& item = items_[index];
    return item ? *item : item.emplace(make_(index));
  }

 private:
  mutable std::vector<std::optional<Item>> items_;
  std::function<Item(size_t)> make_;
};

}  // namespace strata::train
