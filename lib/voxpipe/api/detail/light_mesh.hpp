#pragma once

#include "voxpipe/api/detail/export_plan.hpp"
#include "voxpipe/meshing/driver.hpp"
#include "voxpipe/refit/common/triangle_mesh.hpp"

namespace voxpipe::api {

/// Both meshes are in grid space.
struct LightMesh {
  refit::TriangleMesh mesh;
  /// The mesh that it was simplified from, which lies within a small part of a cell of the tree's
  /// surface. Textures are baked from this one.
  refit::TriangleMesh fine;
};

/// Simplifies `full` as the plan says. Warns if the budget of triangles cannot be met.
LightMesh makeLightMesh(const LazyMesh& full, const RefitPlan& plan, const Context& context);

}  // namespace voxpipe::api
