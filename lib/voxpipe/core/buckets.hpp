#pragma once

#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace voxpipe {

/// Items grouped by a small integer key, in one array: a stable counting sort.
template <class Item>
class Buckets {
 public:
  /// Calls `produce(add)` twice; it must call `add(key, item)` the same way both times.
  template <class Produce>
  Buckets(std::size_t keyCount, Produce&& produce) : starts_(keyCount + 2) {
    produce([&](std::size_t key, const Item& /*item*/) { ++starts_[key + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    items_.resize(starts_.back());
    produce([&](std::size_t key, const Item& item) { items_[starts_[key + 1]++] = item; });
    starts_.pop_back();
  }

  std::size_t keyCount() const { return starts_.size() - 1; }

  std::span<Item> operator[](std::size_t key) {
    return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
  }
  std::span<const Item> operator[](std::size_t key) const {
    return {items_.data() + starts_[key], items_.data() + starts_[key + 1]};
  }

 private:
  std::vector<std::uint32_t> starts_;
  std::vector<Item> items_;
};

/// Calls `visit(std::span)` for each run of consecutive items with equal `keyOf(item)`.
template <class Item, class KeyOf, class Visit>
void forEachRun(std::span<Item> items, KeyOf&& keyOf, Visit&& visit) {
  while (!items.empty()) {
    std::size_t length = 1;
    while (length < items.size() && keyOf(items[length]) == keyOf(items[0])) ++length;
    visit(items.first(length));
    items = items.subspan(length);
  }
}

}  // namespace voxpipe
