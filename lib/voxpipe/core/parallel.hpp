#pragma once

#include <cstddef>
#include <functional>

namespace voxpipe {

/// Sets how many threads the library uses from now on, where no Context gives a count. 0 means one
/// for each core.
void setThreadCount(int threads);

bool isSingleThreaded();

/// Runs `task(i)` for each i below `count`, on any thread and in any order. If tasks throw, the
/// exception of the lowest index is passed on, so errors too are the same at any thread count.
/// Task 0 runs on the calling thread. While that waits, it runs only tasks of this loop and of
/// loops inside it: thread_local scratch stays its own. In a job that is cancelled, no further task
/// starts.
void parallelFor(std::size_t count, const std::function<void(std::size_t index)>& task);

/// As parallelFor, over consecutive ranges of `grain` indices; the last may be shorter.
void parallelForRanges(std::size_t count, std::size_t grain,
                       const std::function<void(std::size_t begin, std::size_t end)>& task);

}  // namespace voxpipe
