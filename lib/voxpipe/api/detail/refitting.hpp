#pragma once

#include "voxpipe/api/detail/export_plan.hpp"
#include "voxpipe/meshing/driver.hpp"

namespace voxpipe::api {

/// Simplifies a sharp or hybrid mesh, gives it normals and colours or textures, and passes it to
/// `sink`. Returns the number of triangles.
std::uint64_t refitMesh(const LazyMesh& full, const RefitPlan& plan, MeshSink& sink,
                        const Context& context);

}  // namespace voxpipe::api
