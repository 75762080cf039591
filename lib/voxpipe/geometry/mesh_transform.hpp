#pragma once

#include <utility>

#include "voxpipe/geometry/affine.hpp"
#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// The low and the high corner of the box around its faces, or without any around its points. It
/// must have one or the other.
std::pair<Vec3, Vec3> cornersOf(const Mesh& mesh);

/// The map may turn, mirror, move, and scale all directions alike. The faces keep facing outward.
void transformMesh(Mesh& mesh, const Affine& map);

}  // namespace voxpipe
