#pragma once

#include <string>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/tree/tree.hpp"

namespace voxpipe {

/// What version 1 of .svt has no room for, as the records of docs/svt-format.md. Empty for a tree
/// that fits that version. The digest takes in the same bytes.
std::string encodeRecords(const TreeInfo& info);

/// Reads to the end. `info` must have its materials' names.
void decodeRecords(BinaryReader& reader, TreeInfo& info);

}  // namespace voxpipe
