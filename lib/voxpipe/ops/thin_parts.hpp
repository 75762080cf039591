#pragma once

#include "voxpipe/core/error.hpp"
#include "voxpipe/tree/stream.hpp"

namespace voxpipe {

/// The same stream. A voxel has one vertex, which cannot enclose both sides of a part one cell
/// thick; at the end this warns if there are sheets or wires of such voxels.
Stream warningOfThinParts(Stream input, Warn warn);

}  // namespace voxpipe
