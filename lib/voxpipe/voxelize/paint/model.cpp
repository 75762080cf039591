#include "voxpipe/voxelize/paint/model.hpp"

#include "voxpipe/voxelize/inside/topology.hpp"
#include "voxpipe/voxelize/paint/transparency.hpp"

namespace voxpipe {

Model::Model(Mesh source, VoxelizeOptions chosen)
    : options(std::move(chosen)),
      mesh(std::move(source)),
      leastAlpha(cutOut(mesh, options.alphaCutoff)),
      snapped(snap(mesh, options)),
      appearance(mesh, leastAlpha, options, snapped.grid) {}

void Model::adopt(const ShelledMesh& repaired) {
  for (std::size_t i = 0; i < mesh.triangles.size(); ++i) {
    if (repaired.isTurned[i] != 0) flipTriangle(mesh, i);
  }
  if (!appearance.uniform) surfaces = std::make_unique<Surfaces>(mesh, snapped.grid, repaired);

  const bool hasNormals = options.channels.has(Channel::kNormal);
  const bool hasVertices = options.channels.has(Channel::kVertex);
  if (!hasNormals && !hasVertices) return;
  const std::vector<Corners> welded = weld(snapped.points, mesh.triangles);
  if (hasNormals) normals = SurfaceNormals(mesh, welded, options.normals);
  if (hasVertices) sharpness = findSharpness(mesh, welded);
}

}  // namespace voxpipe
