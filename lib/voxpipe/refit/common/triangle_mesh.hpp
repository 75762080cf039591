#pragma once

#include <vector>

#include "voxpipe/geometry/mesh.hpp"
#include "voxpipe/geometry/separation.hpp"

// Side s = 3 t + i of a mesh runs from corner i of triangle t to its next corner. A corner has the
// number of the side that starts there.

namespace voxpipe::refit {

inline constexpr std::uint32_t kNone = UINT32_MAX;

constexpr std::uint32_t nextSide(std::uint32_t side) { return side % 3 == 2 ? side - 2 : side + 1; }
constexpr std::uint32_t previousSide(std::uint32_t side) {
  return side % 3 == 0 ? side + 2 : side - 1;
}

/// In grid space.
struct TriangleMesh {
  std::vector<Vec3> positions;
  std::vector<Corners> triangles;
  /// Empty, or one for each triangle.
  std::vector<std::uint32_t> materials;

  std::uint32_t vertexAt(std::uint32_t corner) const { return triangles[corner / 3][corner % 3]; }
  std::uint32_t sideCount() const { return static_cast<std::uint32_t>(3 * triangles.size()); }

  /// The low and the high corner of the box around it. It must have a vertex.
  std::pair<Vec3, Vec3> bounds() const;

  TriangleCorners cornersOf(std::size_t triangle) const {
    const auto& [a, b, c] = triangles[triangle];
    return {positions[a], positions[b], positions[c]};
  }
  /// Toward the front, and twice as long as the triangle is large.
  Vec3 facingOf(std::size_t triangle) const {
    const auto [a, b, c] = cornersOf(triangle);
    return glm::cross(b - a, c - a);
  }
};

/// For each side, the one that runs back along it; kNone on a rim.
std::vector<std::uint32_t> findTwins(const TriangleMesh& mesh);

/// For each corner, a unit normal: the mean by angle over the triangles around its vertex that can
/// be reached without passing an edge which folds by more than `creaseDegrees`.
std::vector<glm::vec3> findCornerNormals(const TriangleMesh& mesh, double creaseDegrees);

/// In radians.
double angleAt(const TriangleMesh& mesh, std::uint32_t corner);

}  // namespace voxpipe::refit
