#pragma once

#include "voxpipe/pipeline/refitting.hpp"
#include "voxpipe/refit/common/triangle_mesh.hpp"

namespace voxpipe {

struct LightMesh {
  refit::TriangleMesh mesh;
  /// What it was simplified from, which is itself within a small part of a cell of the tree's
  /// surface.
  refit::TriangleMesh fine;
};

/// In grid space. For kSharp the tree has Channel::kSurface. Warns if the budget cannot be met.
LightMesh makeLightMesh(const Tree& tree, const MeshOptions& options, const RefitOptions& refit,
                        const Warn& warn);

}  // namespace voxpipe
