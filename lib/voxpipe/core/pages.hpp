#pragma once

#include <cstddef>
#include <span>
#include <vector>

// Hints about memory. They bear on time and peak size alone.

namespace voxpipe {

/// Has the system clear fresh memory on all threads, where it would do so page by page on one.
void fetchPages(void* start, std::size_t size);

template <class Item>
void reserveFetched(std::vector<Item>& items, std::size_t count) {
  items.reserve(count);
  fetchPages(items.data(), count * sizeof(Item));
}

/// Gives back the whole pages within memory that stays allocated, but will not be read again.
void releasePages(std::span<std::byte> bytes);

/// Gives back the gaps in the heap, before large arrays that would not fit them. The heap of a
/// host is left alone; see claimProcess.
void releaseGaps();

}  // namespace voxpipe
