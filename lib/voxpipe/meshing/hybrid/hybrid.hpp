#pragma once

#include "voxpipe/meshing/common/patch.hpp"

namespace voxpipe {

/// The hybrid triangles of the 2 x 2 x 2 groups whose first cell is in the centre brick.
Patch makeHybridPatch(const Neighbourhood<Brick>& bricks, Coord key, const MeshPlan& plan);

}  // namespace voxpipe
