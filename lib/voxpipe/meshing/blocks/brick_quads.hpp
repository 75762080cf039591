#pragma once

#include <vector>

#include "voxpipe/meshing/common/plan.hpp"
#include "voxpipe/meshing/common/quad.hpp"

namespace voxpipe {

/// Appends the quads of the centre brick, which has this key, in kGreedy, kFaces or kCubes style.
/// Those that end at a side of the brick, where others may continue them, go to `atSides`.
void addBrickQuads(const Neighbourhood<Brick>& bricks, Coord key, const MeshPlan& plan,
                   std::vector<Quad>& quads, std::vector<Quad>& atSides);

}  // namespace voxpipe
