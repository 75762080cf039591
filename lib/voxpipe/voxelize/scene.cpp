#include "voxpipe/voxelize/scene.hpp"

#include <algorithm>

#include "voxpipe/core/format.hpp"
#include "voxpipe/core/parallel.hpp"
#include "voxpipe/tree/surface.hpp"
#include "voxpipe/voxelize/inside/repair.hpp"
#include "voxpipe/voxelize/inside/topology.hpp"
#include "voxpipe/voxelize/paint/transparency.hpp"

namespace voxpipe {
namespace {

ShelledMesh repairWalls(const Model& model) {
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
  return repair(model.snapped.points, std::move(walls), model.options);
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
  if (!sweeps() && !snapped.hasTriangleInGridPlane && appearance.uniform) return;

  const ShelledMesh repaired = repairWalls(*this);
  options.note(fmt::format("shells: {}; duplicate triangles: {}; triangles turned: {}",
                           repaired.shells.size(), repaired.duplicateCount,
                           repaired.turnedCount()));
  adopt(repaired);
  if (sweeps()) walls = Walls(snapped.points, repaired, options);
}

}  // namespace voxpipe
