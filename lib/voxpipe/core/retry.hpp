#pragma once

#include <cerrno>

#include <poll.h>

namespace voxpipe {

/// After a failed read or write: whether to try again. Waits for `event` on a pipe that the parent
/// process has made non-blocking.
inline bool shouldRetry(int descriptor, short event) {
  pollfd wanted{descriptor, event, 0};
  return (errno == EAGAIN && ::poll(&wanted, 1, -1) >= 0) || errno == EINTR;
}

}  // namespace voxpipe
