#pragma once

#include <functional>
#include <vector>

#include "voxpipe/meshing/common/plan.hpp"
#include "voxpipe/meshing/common/quad.hpp"
#include "voxpipe/tree/accessor.hpp"

namespace voxpipe {

/// The quads of a tree whose plan has materials, each over voxels of just one. Where the style
/// allows inner faces, those that can be seen through glass are among them. `quadsOf` makes a
/// tree's quads without regard to materials.
std::vector<Quad> makeMaterialQuads(const Tree& tree, const MeshPlan& plan,
                                    const std::function<std::vector<Quad>(const Tree&)>& quadsOf);

/// Of a voxel, as the plan numbers them.
inline std::uint32_t materialAt(Coord cell, ReadAccessor& accessor, const MeshPlan& plan) {
  return plan.materialOf[accessor.get(cell)->material()];
}

}  // namespace voxpipe
