#include "voxpipe/voxelize/volumes.hpp"

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/extent.hpp"
#include "voxpipe/voxelize/inside/ground_fill.hpp"
#include "voxpipe/voxelize/inside/outer_fill.hpp"

namespace voxpipe {
namespace {

/// What a mesh encloses if its holes are small, in cells.
double volumeOf(const Scene& scene) {
  const Vec3 centre = (toVec3(scene.snapped.cells.min) + toVec3(scene.snapped.cells.max)) / 2.0;
  double volume = 0;
  for (std::size_t i = 0; i < scene.mesh.triangles.size(); ++i) {
    volume += glm::dot(toVec3(scene.triangle(i)[0]) - centre, areaVector(scene.triangle(i))) / 3;
  }
  return volume;
}

BrickVolume findSurface(const Scene& scene, Strips::const_iterator first,
                        Strips::const_iterator end) {
  BrickVolume surface;
  for (; first != end; ++first) {
    const Box wanted = bricksOf(scene, first->first);
    if (wanted.empty()) continue;
    std::vector<Column> columns = columnsOf(scene, first->first, first->second, wanted);
    std::vector<ColumnVoxels> found(columns.size());
    parallelFor(columns.size(), [&](std::size_t i) { found[i] = traceColumn(scene, columns[i]); });
    for (std::size_t i = 0; i < columns.size(); ++i) {
      for (ColumnVoxels::PlacedBrick& placed : found[i].bricks) {
        surface.list(columns[i].key + Coord{placed.x, 0, 0}, std::move(placed.brick));
      }
    }
  }
  return surface;
}

}  // namespace

Volumes findOuter(const Scene& scene, Strips& strips) {
  Volumes volumes;
  volumes.solid = fillOuter(findSurface(scene, strips.begin(), strips.end()), scene.options.close);
  if (2 * volumes.solid.cellCount() < volumeOf(scene)) {
    scene.options.warn(
        "air gets inside through a hole, so --fill outer leaves it hollow; give a larger --close, "
        "or use --fill winding, which spans any hole");
  }
  if (scene.appearance.uniform != scene.appearance.interior) {
    volumes.hidden = eroded(volumes.solid, -1, 1);
  }
  for (const auto& entry : volumes.solid.columns) strips.try_emplace(entry.first >> 3);
  return volumes;
}

std::int32_t layFloor(const Scene& scene, Strips& strips) {
  const Box bounds = scene.surfaceBounds();
  const auto side = [&](int axis) { return static_cast<double>(bounds.extent(axis)); };
  requireSurfaceWithin(2 * (side(0) + side(2)) * side(1), scene.snapped.grid,
                       scene.options.maxSurface);

  for (const auto& strip : strips) {
    for (Coord key = strip.first - stepOf(3);
         key.y >= bounds.min.y >> kRegionShift && strips.try_emplace(key).second;) {
      --key.y;
    }
  }
  return bounds.min.y;
}

Volumes findGround(const Scene& scene, const Strips& strips, std::int32_t z, std::int32_t floor) {
  const BrickVolume surface = findSurface(scene, strips.lower_bound({0, INT32_MIN, z}),
                                          strips.lower_bound({0, INT32_MIN, z + 1}));
  return {fillGround(surface, floor), {}};
}

}  // namespace voxpipe
