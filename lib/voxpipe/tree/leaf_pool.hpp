#pragma once

#include <cstddef>

// Memory for leaves, which are made and dropped by the million, often on different threads. It is
// kept for reuse and never returned to the system.

namespace voxpipe {

inline constexpr std::size_t kLargestPooled = 16 << 10;

/// Aligned to 16 bytes.
void* allocatePooled(std::size_t size);

/// `size` as it was allocated.
void freePooled(void* memory, std::size_t size) noexcept;

}  // namespace voxpipe
