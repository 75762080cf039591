#pragma once

#include "voxpipe/voxelize/voxelize.hpp"

namespace voxpipe {

/// Voxelizes the tree's hybrid mesh with cells that are `levels` halvings smaller. Of `options`,
/// the limit and the progress count.
Stream refine(Tree coarse, int levels, VoxelizeOptions options);

}  // namespace voxpipe
