#pragma once

#include <vector>

#include "voxpipe/meshing/common/plan.hpp"
#include "voxpipe/meshing/common/quad.hpp"

namespace voxpipe {

/// Turns all the quads of a tree into faces, with an atlas and watertight if the plan says so.
/// Returns their number.
std::uint64_t emitWholeMesh(const Tree& tree, std::vector<Quad> quads, const MeshPlan& plan,
                            MeshSink& sink);

}  // namespace voxpipe
