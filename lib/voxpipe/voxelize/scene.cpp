#include "voxpipe/voxelize/scene.hpp"

#include <algorithm>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/voxelize/inside/ground_walls.hpp"
#include "voxpipe/voxelize/inside/repair.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"
#include "voxpipe/voxelize/paint/transparency.hpp"

namespace voxpipe {
namespace {

/// Welded; and a triangle that can be seen through has no corners.
std::vector<Corners> wallTrianglesOf(const Model& model) {
  std::vector<Corners> walls = weld(model.snapped.points, model.mesh.triangles);
  if (std::ranges::max(model.leastAlpha) > 0) {
    parallelForRanges(walls.size(), 1024, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        if (isSeeThrough(model.mesh, i, model.leastAlpha[model.mesh.materialOf(i)])) {
          walls[i] = kNoCorners;
        }
      }
    });
  }
  return walls;
}

}  // namespace

Scene::Scene(Mesh source, VoxelizeOptions chosen, std::vector<std::uint32_t> given)
    : Model(std::move(source), std::move(chosen)), givenNormals(std::move(given)) {
  walls.bodyOf.resize(mesh.triangles.size());
  walls.roles = {Role::kExact};
}

std::uint32_t Scene::normalOf(std::size_t index) const {
  if (!givenNormals.empty()) return givenNormals[index];
  if (isCap(index)) return packNormal(areaVector(triangle(index)));
  const auto at = [&](int i) {
    return snapped.grid.toGrid(mesh.positions[mesh.triangles[index][i]]);
  };
  const Vec3 normal = glm::cross(at(1) - at(0), at(2) - at(0));
  return packNormal(normal != Vec3(0) ? normal : areaVector(triangle(index)));
}

Scene::Scene(Mesh source, VoxelizeOptions chosen) : Model(std::move(source), std::move(chosen)) {
  if (options.facing == Facing::kFlip) {
    for (std::size_t i = 0; i < mesh.triangles.size(); ++i) flipTriangle(mesh, i);
    for (glm::vec3& normal : mesh.normals) normal = -normal;
  }
  const bool capsHoles = hasInside(options.fill) && options.fill != Fill::kGround;
  if (capsHoles || snapped.hasTriangleInGridPlane || !appearance.uniform) {
    const ShelledMesh repaired = repair(snapped.points, wallTrianglesOf(*this), options);
    options.note(fmt::format("shells: {}; duplicate triangles: {}; triangles turned: {}",
                             repaired.shells.size(), repaired.duplicateCount,
                             repaired.turnedCount()));
    adopt(repaired);
    if (capsHoles) walls = Walls(snapped.points, repaired, options);
  }
  if (options.fill == Fill::kGround && sweeps()) {
    walls = wallsOfGround(snapped.points, wallTrianglesOf(*this), surfaceBounds().min.y);
  }
}

Box Scene::surfaceBounds() const {
  Box bounds;
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    bounds.include(cellsAround(surfaceTriangle(i, {})));
  }
  return bounds;
}

}  // namespace voxpipe
