#pragma once

#include <thread>

namespace voxpipe::platform {

/// Linux starts a thread on the core of its maker, where it may wait for milliseconds. This moves
/// it to the `number`th of the other cores, and leaves it free to go anywhere from there.
void moveToOtherCore(std::thread& thread, int number);

/// Registers what to call around every fork: just before it, and after it in the parent and in the
/// child. Each may be null. A child has only the thread that forked, so a lock that another thread
/// held would stay locked there for ever.
void onFork(void (*before)(), void (*inParent)(), void (*inChild)());

}  // namespace voxpipe::platform
