#include "voxpipe/geometry/mesh_transform.hpp"

#include <limits>

namespace voxpipe {

std::pair<Vec3, Vec3> cornersOf(const Mesh& mesh) {
  Vec3 low(std::numeric_limits<double>::infinity());
  Vec3 high = -low;
  const auto include = [&](const Vec3& position) {
    low = glm::min(low, position);
    high = glm::max(high, position);
  };
  for (const Corners& corners : mesh.triangles) {
    for (const std::uint32_t corner : corners) include(mesh.positions[corner]);
  }
  if (mesh.triangles.empty()) {
    for (const Vec3& position : mesh.positions) include(position);
  }
  return {low, high};
}

void transformMesh(Mesh& mesh, const Affine& map) {
  for (Vec3& position : mesh.positions) position = map(position);
  const Matrix turn = map.linear / map.scale();
  for (glm::vec3& normal : mesh.normals) normal = turn * Vec3(normal);
  if (glm::determinant(turn) > 0) return;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) flipTriangle(mesh, i);
}

}  // namespace voxpipe
