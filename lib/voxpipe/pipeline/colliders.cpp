#include "voxpipe/pipeline/colliders.hpp"

#include "voxpipe/core/format.hpp"
#include "voxpipe/ops/ops.hpp"
#include "voxpipe/tree/extent.hpp"

namespace voxpipe {
namespace {

std::int64_t widthOf(const Tree& tree) {
  const Box bounds = boundsOf(tree);
  return std::max({bounds.extent(0), bounds.extent(1), bounds.extent(2)});
}

}  // namespace

std::vector<MeshLayout::Collider> makeColliders(Tree tree, const ColliderOptions& options,
                                                const std::string& name) {
  // Coarser voxels hold the finer ones; and with one more layer, a surface that passes outside
  // those.
  if (widthOf(tree) > refit::kMostHullCells && tree.info().channels.has(Channel::kSurface)) {
    tree = dilate(std::move(tree), 1, Neighbours::kAll);
  }
  while (widthOf(tree) > refit::kMostHullCells) tree = collect(lod(streamOf(std::move(tree))));

  std::vector<MeshLayout::Collider> colliders;
  for (refit::TriangleMesh& hull : refit::findHulls(tree, options.hulls)) {
    for (Vec3& position : hull.positions) position = tree.info().grid.toWorld(position);
    std::string own = fmt::format("{}_{:02}", name, colliders.size());
    if (options.engine == Engine::kGodot) own += "-convcolonly";
    if (options.engine == Engine::kUnreal) own.insert(0, options.hulls.areBoxes ? "UBX_" : "UCX_");
    colliders.push_back({std::move(own), std::move(hull.positions), std::move(hull.triangles)});
  }
  return colliders;
}

}  // namespace voxpipe
