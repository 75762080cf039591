#pragma once

#include <cstdint>
#include <filesystem>

// What this process may use, by its control groups of either version. `root` stands for "/".

namespace voxpipe::batch {

/// The cores that it may run on, or its CPU quota rounded up if that is less.
int usableCores(const std::filesystem::path& root = "/");

/// In bytes: the machine's memory, or its limit if that is less.
std::uint64_t usableMemory(const std::filesystem::path& root = "/");

}  // namespace voxpipe::batch
