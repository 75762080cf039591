#pragma once

#include <string>

namespace voxpipe::app {

/// Sets what belongs to the process and not to the library: signals, limits, the allocator, and
/// the instruction set that VOXPIPE_SIMD asks for. `program` must outlive the process.
void prepareProcess(const std::string& program);

/// Replaces this process by another of our programs, from the same build or install. `arguments`
/// start with its name, and end with a null. Throws Error if that fails.
[[noreturn]] void becomeProgram(const std::string& program, char** arguments);

}  // namespace voxpipe::app
