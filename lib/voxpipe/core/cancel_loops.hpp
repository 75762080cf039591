#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "voxpipe/core/cancel.hpp"

namespace voxpipe {

/// throwIfCancelled for a loop whose steps are too cheap to afford a call each. Give it the number
/// of the step, counted up or down by one. Steps of up to 5 microseconds are checked every 20 ms.
inline void throwIfCancelledAt(std::size_t step) {
  constexpr std::size_t kStepsBetweenChecks = 4096;
  if (step % kStepsBetweenChecks == 0) [[unlikely]] {
    throwIfCancelled();
  }
}

/// As `items.resize(size, value)`, for a vector that may take hundreds of megabytes. The first
/// write to fresh memory can take several milliseconds for each megabyte, so it grows in steps.
template <class Item>
void resizeCancellably(std::vector<Item>& items, std::size_t size, const Item& value = {}) {
  constexpr std::size_t kItemsInStep = (std::size_t{4} << 20) / sizeof(Item);
  if (size > kItemsInStep) items.reserve(size);
  while (items.size() + kItemsInStep < size) {
    throwIfCancelled();
    items.resize(items.size() + kItemsInStep, value);
  }
  items.resize(size, value);
}

}  // namespace voxpipe
