#pragma once

#include <cerrno>

#include <poll.h>

#include "voxpipe/core/cancel.hpp"

namespace voxpipe {

/// How long a thread that waits for another process goes without asking whether to stop.
inline constexpr int kCancelPollMilliseconds = 20;

/// Call before a read or write that may block. In a job that can be cancelled, it waits for `event`
/// on the descriptor, and throws if the job is cancelled first.
inline void awaitUnlessCancelled(int descriptor, short event) {
  if (!isCancellable()) return;
  pollfd wanted{descriptor, event, 0};
  for (int ready = 0; ready == 0 || (ready < 0 && errno == EINTR);) {
    throwIfCancelled();
    ready = ::poll(&wanted, 1, kCancelPollMilliseconds);
  }
}

/// After a failed read or write: whether to try again. Waits for `event` on a pipe that the parent
/// process has made non-blocking.
inline bool shouldRetry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  awaitUnlessCancelled(descriptor, event);
  pollfd wanted{descriptor, event, 0};
  return ::poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

}  // namespace voxpipe
