#pragma once

#include "voxpipe/meshing/common/patch.hpp"

namespace voxpipe {

/// The last step for a patch whose vertices join voxels. A face whose corners lie in different
/// islands of the texture takes its UVs from one; then the corners are listed or split, as planned.
void settleCorners(Patch& patch, const MeshPlan& plan);

}  // namespace voxpipe
