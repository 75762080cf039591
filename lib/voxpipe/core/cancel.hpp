#pragma once

namespace voxpipe {

/// Throws an Error of the kind kCancelled if the current context asks to stop. It takes a few
/// nanoseconds.
///
/// parallelFor calls it before each task, and reading or writing a file calls it too. Any other
/// loop that can run for more than about 20 ms must call it itself.
void throwIfCancelled();

/// Whether the current context has a token that may yet ask to stop.
bool isCancellable();

}  // namespace voxpipe
