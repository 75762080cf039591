#include "voxpipe/voxelize/scene.hpp"

#include "voxpipe/core/parallel.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"
#include "voxpipe/voxelize/raster/raster.hpp"

namespace voxpipe {
namespace {

Repair repairWalls(const Scene& scene) {
  std::vector<Corners> walls = weld(scene.snapped.points, scene.mesh.triangles);
  if (scene.appearance.hasCutOuts) {
    parallelForRanges(walls.size(), 1024, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        if (isSeeThrough(scene.mesh, i, scene.appearance)) walls[i] = kNoCorners;
      }
    });
  }
  return repair(scene.snapped.points, std::move(walls));
}

}  // namespace

Scene::Scene(Mesh source, VoxelizeOptions chosen)
    : options(std::move(chosen)),
      mesh(std::move(source)),
      snapped(snap(mesh, options)),
      appearance(mesh, options) {
  const bool hasNormals = options.channels.has(Channel::kNormal);
  const bool hasVertices = options.channels.has(Channel::kVertex);
  if (fills() || snapped.hasTriangleInGridPlane || hasNormals || hasVertices) {
    Repair repaired = repairWalls(*this);
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
      if (repaired.isTurned[i] != 0) flipTriangle(mesh, i);
    }
    if (fills()) {
      isCounted = std::move(repaired.isCounted);
      caps = std::move(repaired.caps);
      capField = CapField(snapped.points, caps);
    }
  }
  if (hasNormals || hasVertices) {
    const std::vector<Corners> welded = weld(snapped.points, mesh.triangles);
    if (hasNormals) normals = SurfaceNormals(mesh, welded, options.normals);
    if (hasVertices) sharpness = findSharpness(mesh, welded);
  }
}

Triangle Scene::surfaceTriangle(std::size_t index, Coord corner) const {
  return relativeTo(snapped.offGridPlane(triangle(index)), corner);
}

}  // namespace voxpipe
