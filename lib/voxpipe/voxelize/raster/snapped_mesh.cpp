#include "voxpipe/voxelize/raster/snapped_mesh.hpp"

#include <cmath>
#include <span>

#include "voxpipe/core/pages.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/raster/fitting.hpp"

namespace voxpipe {
namespace {

constexpr std::size_t kSnapsPerTask = 1 << 12;

bool liesInGridPlane(const Triangle& triangle, int axis) {
  const std::int64_t level = triangle[0][axis];
  return level % kUnitsPerCell == 0 && level == triangle[1][axis] && level == triangle[2][axis];
}

/// The area seen along each axis, plus the length for slivers.
[[gnu::always_inline]] inline double estimateVoxels(const Triangle& triangle) {
  const Vec3 area = areaVector(triangle);
  const Box cells = cellsAround(triangle, 1);
  return std::abs(area.x) + std::abs(area.y) + std::abs(area.z) +
         static_cast<double>(std::max({cells.extent(0), cells.extent(1), cells.extent(2)}));
}

/// Of those in `kept`, where a plane has no more cells than the box has on three sides.
double estimateVoxels(const Triangle& triangle, const Box& kept) {
  const Box cells = cellsAround(triangle, 1) & kept;
  const Vec3 sides(cells.extent(0), cells.extent(1), cells.extent(2));
  return std::min(estimateVoxels(triangle),
                  sides.x * sides.y + sides.y * sides.z + sides.z * sides.x);
}

/// Where the mesh, from `low` to `high`, ends on a side of `kept`, so do its cells: a face there
/// then stays inside whichever way it looks, as on a fitted grid.
void keepInside(Box& cells, const Box& kept, const Point& low, const Point& high) {
  for (int axis = 0; axis < 3; ++axis) {
    if (low[axis] == kept.min[axis] * kUnitsPerCell) cells.min[axis] = kept.min[axis];
    if (high[axis] == (kept.max[axis] + 1) * kUnitsPerCell) cells.max[axis] = kept.max[axis];
  }
}

WorldBox boundsOf(const std::vector<Vec3>& positions, const std::vector<std::uint8_t>& isUsed) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  WorldBox bounds{Vec3(kInfinity), Vec3(-kInfinity)};
  std::vector<WorldBox> parts((positions.size() + kSnapsPerTask - 1) / kSnapsPerTask);
  parallelForRanges(positions.size(), kSnapsPerTask, [&](std::size_t begin, std::size_t end) {
    WorldBox own = bounds;
    for (std::size_t i = begin; i < end; ++i) {
      if (isUsed[i] != 0) own = {glm::min(own.low, positions[i]), glm::max(own.high, positions[i])};
    }
    parts[begin / kSnapsPerTask] = own;
  });
  for (const WorldBox& part : parts) {
    bounds = {glm::min(bounds.low, part.low), glm::max(bounds.high, part.high)};
  }
  return bounds;
}

}  // namespace

Triangle SnappedMesh::movedIfInGridPlane(Triangle triangle) const {
  for (int axis = 0; axis < 3; ++axis) {
    if (!liesInGridPlane(triangle, axis)) continue;
    const int u = (axis + 1) % 3;
    const int v = (axis + 2) % 3;
    const auto& [a, b, c] = triangle;
    const Int128 facing = Int128{b[u] - a[u]} * (c[v] - a[v]) - Int128{b[v] - a[v]} * (c[u] - a[u]);
    if (facing == 0) continue;
    const std::int64_t level =
        std::clamp(a[axis] + (facing > 0 ? -1 : 1), cells.min[axis] * kUnitsPerCell + 1,
                   (cells.max[axis] + 1) * kUnitsPerCell - 1);
    for (Point& corner : triangle) corner[axis] = level;
    break;
  }
  return triangle;
}

SnappedMesh snap(const Mesh& mesh, const VoxelizeOptions& options) {
  std::vector<std::uint8_t> isUsed(mesh.positions.size());
  parallelForRanges(
      mesh.triangles.size(), 16 * kSnapsPerTask, [&](std::size_t begin, std::size_t end) {
        std::uint8_t* const flags = isUsed.data();
        for (const Corners& corners : std::span(mesh.triangles).subspan(begin, end - begin)) {
          for (const std::uint32_t corner : corners) {
            __atomic_store_n(&flags[corner], 1, __ATOMIC_RELAXED);
          }
        }
      });
  const WorldBox bounds = boundsOf(mesh.positions, isUsed);

  SnappedMesh snapped;
  snapped.grid = chooseGrid(bounds, options);
  requireInRange(bounds, snapped.grid);

  const auto snapPoint = [&](const Vec3& position) {
    const Vec3 units = glm::floor(snapped.grid.toGrid(position) * double{kUnitsPerCell} + 0.5);
    return Point{static_cast<std::int64_t>(units.x), static_cast<std::int64_t>(units.y),
                 static_cast<std::int64_t>(units.z)};
  };
  reserveFetched(snapped.points, mesh.positions.size());
  snapped.points.resize(mesh.positions.size());
  parallelForRanges(isUsed.size(), kSnapsPerTask, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (isUsed[i] != 0) snapped.points[i] = snapPoint(mesh.positions[i]);
    }
  });

  // On a fitted grid the cells behind the outermost planes are out of bounds.
  const Point low = snapPoint(bounds.low);
  const Point high = snapPoint(bounds.high);
  snapped.cells = cellsAround({low, high, high}, options.grid || options.bounds ? 1 : 0);
  snapped.cells.max = highest(snapped.cells.min, snapped.cells.max);
  snapped.kept = options.bounds ? cellsWithin(*options.bounds, snapped.grid) : snapped.cells;
  if (options.bounds) keepInside(snapped.cells, snapped.kept, low, high);
  const bool isWhole = needsAllCells(options);

  struct Survey {
    double voxels = 0;
    bool inGridPlane = false;
  };
  std::vector<Survey> surveys((mesh.triangles.size() + kSnapsPerTask - 1) / kSnapsPerTask);
  parallelForRanges(mesh.triangles.size(), kSnapsPerTask, [&](std::size_t begin, std::size_t end) {
    Survey survey;
    for (std::size_t i = begin; i < end; ++i) {
      const Triangle triangle = triangleAt(snapped.points, mesh.triangles[i]);
      survey.voxels += isWhole ? estimateVoxels(triangle) : estimateVoxels(triangle, snapped.kept);
      for (int axis = 0; axis < 3; ++axis) survey.inGridPlane |= liesInGridPlane(triangle, axis);
    }
    surveys[begin / kSnapsPerTask] = survey;
  });
  double voxels = 0;
  for (const Survey& survey : surveys) {
    voxels += survey.voxels;
    snapped.hasTriangleInGridPlane |= survey.inGridPlane;
  }
  requireSurfaceWithin(voxels, snapped.grid, options.maxSurface);
  return snapped;
}

}  // namespace voxpipe
