#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

// How much of the machine this process may use. A container sets its limits through control groups,
// of version 1 or 2. Tests give a `root` that stands for "/".

namespace voxpipe::platform {

/// The cores that it may run on, or its CPU quota rounded up if that is less.
int usableCores(const std::filesystem::path& root = "/");

/// In bytes: the machine's memory, or its limit if that is less.
std::uint64_t usableMemory(const std::filesystem::path& root = "/");

/// In bytes: the lower of `ulimit -v` and `ulimit -d`, if either is set. Memory that is only
/// reserved counts against them too.
std::optional<std::uint64_t> addressSpaceLimit();

/// How many files it may have open at once.
std::uint64_t openFileLimit();

}  // namespace voxpipe::platform
