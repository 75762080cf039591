#pragma once

#include <atomic>
#include <cstddef>

namespace voxpipe {

/// How much to take on at once, at `share` for each thread: for at least 2 threads and at most 32.
/// Results must not depend on it.
std::size_t batchOf(std::size_t share);

/// From now on, parallel loops take their thread count from this, which another process may raise
/// while they run. It must stay valid.
void followThreadCount(const std::atomic<int>& count);

}  // namespace voxpipe
