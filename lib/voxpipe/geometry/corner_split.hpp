#pragma once

#include "voxpipe/geometry/mesh_sink.hpp"

namespace voxpipe {

/// For formats with one index for all attributes: moves those of the corners to the vertices, with
/// a copy of a vertex for each further set. The chunk's faces use only its own vertices, counted
/// from 0. A vertex that already has a UV keeps it. `cornerTangents` may be empty.
void splitCorners(MeshChunk& chunk, std::span<const glm::vec3> cornerTangents = {});

}  // namespace voxpipe
