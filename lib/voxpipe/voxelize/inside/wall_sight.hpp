#pragma once

#include "voxpipe/geometry/sight.hpp"
#include "voxpipe/voxelize/inside/shells.hpp"

namespace voxpipe {

inline Sight::Face faceOf(const Triangle& triangle) {
  return {toVec3(triangle[0]), toVec3(triangle[1]), toVec3(triangle[2])};
}

/// In cells; `weights` are those of the second and third corner.
inline Vec3 pointOf(const Triangle& triangle, const Vec2& weights) {
  const auto [a, b, c] = faceOf(triangle);
  return a + (b - a) * weights.x + (c - a) * weights.y;
}

/// Among the triangles that are in shells, as they are turned.
inline Sight sightOfWalls(const std::vector<Point>& points, const ShelledMesh& mesh) {
  return {mesh.triangles.size(), [&](std::size_t i) -> std::optional<Sight::Face> {
            if (mesh.shellOf[i] == kNoShell) return std::nullopt;
            return faceOf(triangleAt(points, mesh.turned(i)));
          }};
}

/// A face with a twin is a front from both sides, unless its shell closes a volume.
inline bool isBack(const ShelledMesh& mesh, const Sight::Hit& hit) {
  return hit.isBack && mesh.twins[hit.face] != Twin::kOfSheet;
}

}  // namespace voxpipe
