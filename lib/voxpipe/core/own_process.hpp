#pragma once

namespace voxpipe {

/// Tells the library that the process is one of our programs, and not somebody's host. Only then
/// does it trim the heap, and hold signals back while it lists a temporary file for
/// removeTemporaryFiles. Call it first, while there is only one thread.
void claimProcess();

bool ownsProcess();

}  // namespace voxpipe
