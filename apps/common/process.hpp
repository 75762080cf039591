#pragma once

#include <string>

namespace voxpipe::app {

/// Sets what belongs to the process and not to the library: signals, limits, the allocator, and
/// the instruction set that VOXPIPE_SIMD asks for. `program` must outlive the process.
void prepareProcess(const std::string& program);

}  // namespace voxpipe::app
