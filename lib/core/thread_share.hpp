#pragma once

#include <atomic>

namespace voxpipe {

/// From now on, parallel loops take their thread count from this, which another process may raise
/// while they run. It must stay valid.
void followThreadCount(const std::atomic<int>& count);

}  // namespace voxpipe
