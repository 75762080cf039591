#pragma once

#include <string>

#include "voxpipe/core/binary.hpp"
#include "voxpipe/tree/tree.hpp"

namespace voxpipe::svt {

/// The payload of the first frame: grid, channel table and material names.
std::string encodeInfo(const TreeInfo& info);
TreeInfo decodeInfo(BinaryReader reader);

}  // namespace voxpipe::svt
