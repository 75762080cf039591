#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "voxpipe/voxelize/voxelize.hpp"

namespace voxpipe {

/// Vertices are snapped to 1/256 of a cell, and every test on them is exact.
inline constexpr int kUnitShift = 8;
inline constexpr std::int64_t kUnitsPerCell = 1 << kUnitShift;

/// Wide enough for the product of three coordinates.
__extension__ using Int128 = __int128;

/// A point in grid space, in units.
using Point = std::array<std::int64_t, 3>;
using Triangle = std::array<Point, 3>;

/// In cells.
inline Vec3 toVec3(const Point& point) {
  return Vec3(point[0], point[1], point[2]) * (1.0 / kUnitsPerCell);
}

inline Triangle triangleAt(const std::vector<Point>& points, const Corners& corners) {
  return {points[corners[0]], points[corners[1]], points[corners[2]]};
}

/// Toward the front, as long as the triangle is large, in square cells.
inline Vec3 areaVector(const Triangle& triangle) {
  const Vec3 first = toVec3(triangle[0]);
  return glm::cross(toVec3(triangle[1]) - first, toVec3(triangle[2]) - first) * 0.5;
}

/// The cells whose inside meets the triangle's bounds grown by `margin` units.
inline Box cellsAround(const Triangle& triangle, std::int64_t margin = 0) {
  Box box;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [a, b, c] = std::array{triangle[0][axis], triangle[1][axis], triangle[2][axis]};
    box.min[axis] = static_cast<std::int32_t>((std::min(std::min(a, b), c) - margin) >> kUnitShift);
    box.max[axis] =
        static_cast<std::int32_t>((std::max(std::max(a, b), c) + margin - 1) >> kUnitShift);
  }
  return box;
}

/// A mesh's positions on a grid.
struct SnappedMesh {
  Grid grid;
  /// For each position; zero for those that no triangle uses.
  std::vector<Point> points;
  /// No voxel lies outside these cells.
  Box cells;
  /// Those that the result may have: the cells within the bounds, if any are given.
  Box kept;
  /// Whether a triangle lies in a grid plane, where its facing decides which cells it sets.
  bool hasTriangleInGridPlane = false;

  /// A triangle in a grid plane, moved one unit into the cells behind it; any other as it is.
  Triangle offGridPlane(const Triangle& triangle) const {
    return hasTriangleInGridPlane ? movedIfInGridPlane(triangle) : triangle;
  }
  Triangle movedIfInGridPlane(Triangle triangle) const;
};

/// False if the work can stay near the bounds. Two fills must see the whole surface first.
inline bool needsAllCells(const VoxelizeOptions& options) {
  return !options.bounds || options.fill == Fill::kOuter || options.fill == Fill::kGround;
}

/// Chooses the grid, checks the limits, and snaps.
SnappedMesh snap(const Mesh& mesh, const VoxelizeOptions& options);

}  // namespace voxpipe
