#pragma once

#include <string>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/tree/tree.hpp"

namespace voxpipe::svt {

/// The payload of the first frame: grid, channel table and material names.
/// The lowest that can hold such a tree.
std::uint32_t versionFor(const TreeInfo& info);

std::string encodeInfo(const TreeInfo& info);
TreeInfo decodeInfo(BinaryReader reader, std::uint32_t version);

}  // namespace voxpipe::svt
