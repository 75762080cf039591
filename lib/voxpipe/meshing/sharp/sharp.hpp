#pragma once

#include "voxpipe/meshing/common/patch.hpp"
#include "voxpipe/tree/surface.hpp"

namespace voxpipe {

/// The surface in the cubes that start in the brick at `key`, with the looks of the nearest voxels.
Patch makeSharpPatch(const Neighbourhood<Brick>& bricks, const SurfaceAround& surface, Coord key,
                     const MeshPlan& plan);

}  // namespace voxpipe
