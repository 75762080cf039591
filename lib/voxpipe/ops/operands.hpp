#pragma once

#include "voxpipe/ops/ops.hpp"

namespace voxpipe {

/// Puts the operands on the first one's grid, and returns its header. If `unites`, that gets the
/// channels and materials of all, and the operands' materials are numbered by it. Throws Error
/// unless cellOffset relates the grids.
TreeInfo alignOperands(std::vector<Stream>& operands, bool unites);

/// The set operation on the voxels alone; any of the three may be null.
RegionRef combineVoxels(SetOperation operation, RegionRef a, RegionRef b);

}  // namespace voxpipe
