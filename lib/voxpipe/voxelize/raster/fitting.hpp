#pragma once

#include "voxpipe/voxelize/voxelize.hpp"

namespace voxpipe {

/// The grid that the options ask for, for a model that fills `extent`.
Grid chooseGrid(const WorldBox& extent, const VoxelizeOptions& options);

/// Throws Error if the model's cells, or the bricks around them, would be beyond kCoordLimit.
void requireInRange(const WorldBox& extent, const Grid& grid);

}  // namespace voxpipe
