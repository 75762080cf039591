#pragma once

#include <span>

#include <assimp/mesh.h>

#include "voxpipe/mesh_io/scenes/scene.hpp"

namespace voxpipe::scenes {

/// The faces of a mesh as triangles. `skin` is empty, or has a transform for each vertex.
Part partOf(const aiMesh& mesh, const Surface& surface, unsigned uvSet,
            std::span<const Transform> skin);

}  // namespace voxpipe::scenes
