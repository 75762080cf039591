#pragma once

#include <span>
#include <vector>

#include "voxpipe/geometry/mesh.hpp"

namespace voxpipe {

/// Exactly n - 2 triangles that cover a polygon of n corners, as indices into `corners`. It may be
/// concave, lie anywhere in space, and reach its holes along doubled edges. One that crosses
/// itself still gets triangles with its outline, so that a closed mesh stays closed.
std::vector<Corners> triangulate(std::span<const Vec3> corners);

/// A face of more than three corners, held in a mesh as a fan around its first corner.
struct Fan {
  std::uint32_t firstTriangle;
  std::uint32_t triangleCount;
};

/// Replaces each fan by a true triangulation. Readers make fans because a face may come before the
/// positions of its corners.
void retriangulate(Mesh& mesh, std::span<const Fan> fans);

}  // namespace voxpipe
