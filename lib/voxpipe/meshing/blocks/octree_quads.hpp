#pragma once

#include <vector>

#include "voxpipe/meshing/common/plan.hpp"
#include "voxpipe/meshing/common/quad.hpp"

namespace voxpipe {

/// The quads of the two octree styles. One that covers several voxels gets their mean colour, and
/// the normal and UV of the one in its middle.
std::vector<Quad> makeOctreeQuads(const Tree& tree, const MeshPlan& plan);

}  // namespace voxpipe
