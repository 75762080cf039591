#include "voxpipe/voxelize/scene.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "voxpipe/core/parallel.hpp"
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
